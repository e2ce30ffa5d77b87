import { extname } from 'node:path';
import { InputError } from '../../project/input-error.js';
import type { TSESTree } from '../ast.js';
import { requireWithinLimits } from '../limits.js';
import { requireRoomToParse } from '../memory.js';
import { parseNatively } from '../oxc.js';
import { SourceModule } from '../source-module.js';
import { projectAstro } from './astro.js';
import type { Projection } from './projection.js';
import { declareReactiveNames, projectSvelte } from './svelte.js';
import { projectVue } from './vue.js';

const READERS: Record<string, (text: string) => Projection> = {
  '.vue': projectVue,
  '.svelte': projectSvelte,
  '.astro': projectAstro,
};

function project(file: string, text: string): Projection {
  try {
    return READERS[extname(file)]!(text);
  } catch (error) {
    throw error instanceof RangeError ? new InputError('nests too deeply to be analysed') : error;
  }
}

/** @throws {InputError} with the line of the first syntax error. */
export function parseComponent(file: string, text: string): SourceModule {
  const projection = project(file, text);
  const { code, component } = projection;
  requireWithinLimits(code);
  requireRoomToParse(code);
  const options = { lang: component.language, sourceType: 'module', preserveParens: false, range: true } as const;
  const result = parseNatively(file, code, options);
  // Front matter may end the page early.
  const error = result.errors.find(({ message }) => component.framework !== 'astro' || !/'return'/.test(message));
  if (error) projection.fail(projection.startOf(error.labels[0]?.start ?? 0), error.message);
  const program = result.program as unknown as TSESTree.Program;
  projection.place(program);
  if (component.framework === 'svelte') declareReactiveNames(program);
  const comments = [
    ...projection.comments,
    ...result.comments.map(({ value, start, end }) => ({ value, range: projection.rangeOf(start, end) })),
  ].sort((a, b) => a.range[0] - b.range[0]);
  return new SourceModule(file, text, program, comments, component);
}
