import type { ParseResult, ParserOptions } from 'oxc-parser';
import { isComponent, isTypeScript } from '../project/extensions.js';
import { InputError } from '../project/input-error.js';
import type { TSESTree } from './ast.js';
import { parseComponent } from './components/parse-component.js';
import { requireWithinLimits } from './limits.js';
import { Lines } from './lines.js';
import { requireRoomToParse } from './memory.js';
import { parseNatively } from './oxc.js';
import { SourceModule } from './source-module.js';

function languageOf(file: string): ParserOptions['lang'] {
  if (file.endsWith('.tsx')) return 'tsx';
  // As in `styles.d.css.ts`, which declares the types of another kind of file.
  if (/\.d\.\w+\.ts$/.test(file) && !/\.(?:test|spec)\.ts$/.test(file)) return 'dts';
  return isTypeScript(file) ? 'ts' : 'jsx';
}

/** @throws {InputError} with the line of the first syntax error. */
export function parseModule(file: string, text: string): SourceModule {
  if (isComponent(file)) return parseComponent(file, text);
  requireWithinLimits(text);
  requireRoomToParse(text);
  const parse = (sourceType: ParserOptions['sourceType']): ParseResult =>
    parseNatively(file, text, { lang: languageOf(file), sourceType, preserveParens: false, range: true });
  let result = parse(/\.m[jt]s$/.test(file) ? 'module' : 'unambiguous');
  const [error] = result.errors;
  if (error) {
    // A CommonJS file may return from its top level.
    result = parse('commonjs');
    if (result.errors.length > 0) {
      if (!isTypeScript(file) && /@(?:no)?flow(?![\w/-])/.test(text))
        throw new InputError('skipped: orderproof does not read Flow');
      const { line, column } = new Lines(text).at(error.labels[0]?.start ?? 0);
      throw new InputError(`does not parse at line ${line}, column ${column}: ${error.message}`);
    }
  }
  const comments = result.comments.map(({ value, start, end }) => ({ value, range: [start, end] as const }));
  return new SourceModule(file, text, result.program as unknown as TSESTree.Program, comments);
}
