import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import { InputError, messageOf } from '../project/input-error.js';
import { Project } from '../syntax/project.js';
import { append } from '../multimap.js';
import { EditedFile } from '../fix/edited-file.js';
import { requireNotOnTrial } from '../fix/journal/journal.js';
import { applyRewrites } from '../rewrites/apply.js';
import { markOrdered, nodeOnLine } from '../rewrites/mark-ordered.js';
import { workingDirectory, type CommonOptions } from './options.js';
import { recover } from './recovery.js';

export interface MarkOptions extends CommonOptions {
  /** Each as `file:line` or `file:line:column`, as reports print an origin. */
  places: readonly string[];
  /** Why the order is meant. */
  reason: string;
}

/** Puts `// @ordered: reason` above the statement at each place. Returns how many comments it added. */
// eslint-disable-next-line @typescript-eslint/require-await -- like every command, it rejects rather than throws
export async function mark(options: MarkOptions): Promise<number> {
  if (options.reason.trim() === '') throw new InputError('the reason is empty');
  const positions = new Map<string, { line: number; column: number }[]>();
  for (const place of options.places) {
    const [, file, line, column = 1] = /^(.+?):(\d+)(?::(\d+))?$/.exec(place) ?? [];
    if (!file) throw new InputError(`"${place}" is no place; write it as file:line`);
    append(positions, file, { line: Number(line), column: Number(column) });
  }
  recover(options);
  const project = new Project();
  const inFile = <Result>(file: string, work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw new InputError(
        `${file}: ${error instanceof InputError ? error.message : `cannot be read (${messageOf(error).split(':')[0]})`}`,
      );
    }
  };
  // Every place is checked before any file is written.
  const planned = [...positions].map(([file, wanted]) =>
    inFile(file, () => {
      const module = project.open(realpathSync(resolve(workingDirectory(options), file)));
      requireNotOnTrial(workingDirectory(options), module.file);
      const nodes = wanted
        .map(({ line, column }) => nodeOnLine(module, line, column))
        .filter((node) => !isMarkedOrdered(module, node));
      const rewrites = new Map(
        nodes
          .map((node) => markOrdered(module, node, options.reason))
          .map((rewrite) => [rewrite.edits[0]!.range[0], rewrite]),
      );
      return { file, module, rewrites: [...rewrites.values()] };
    }),
  );
  for (const { file, module, rewrites } of planned)
    inFile(file, () => new EditedFile(module).write(applyRewrites(module, rewrites)));
  return planned.reduce((count, { rewrites }) => count + rewrites.length, 0);
}
