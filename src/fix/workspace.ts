import { InputError } from '../project/input-error.js';
import { Lines } from '../syntax/lines.js';
import type { SourceModule } from '../syntax/source-module.js';
import { append } from '../multimap.js';
import type { Place } from '../order.js';
import { EditedFile } from './edited-file.js';
import { Journal, requireNotOnTrial } from './journal/journal.js';
import type { Repair } from './repair.js';
import { applyRewrites, editsOf } from '../rewrites/apply.js';
import type { Rewrite } from '../rewrites/rewrite.js';

export interface Change {
  module: SourceModule;
  rewrites: Rewrite[];
  text: string;
}

const companionsOf = ({ rewrite, moved }: Repair): Repair['moved'] => [
  ...(rewrite.companion ? [rewrite.companion] : []),
  ...moved,
];

/** What each file would hold with these repairs made. */
export function changesOf(repairs: readonly Repair[]): Map<string, Change> {
  const parts = new Map<string, { module: SourceModule; rewrite: Rewrite }[]>();
  const placed = new Set<string>();
  for (const repair of repairs) {
    const { module, rewrite } = repair;
    append(parts, module.file, { module, rewrite });
    for (const other of companionsOf(repair)) {
      // Several tests may share one expected value.
      const edits = other.edits.filter(({ range }) => {
        const key = `${other.module.file}:${range[0]}`;
        return !placed.has(key) && placed.add(key);
      });
      append(parts, other.module.file, { module: other.module, rewrite: { ...rewrite, edits, needs: [] } });
    }
  }
  return new Map(
    [...parts].map(([file, list]) => {
      const [module, rewrites] = [list[0]!.module, list.map(({ rewrite }) => rewrite)];
      return [file, { module, rewrites, text: applyRewrites(module, rewrites) }];
    }),
  );
}

/** The lines that a repair covers once its file's changes are made. */
export function linesAfter(
  { module, rewrites, text }: Change,
  { rewrite, assertion }: Repair,
): [first: number, last: number] {
  const offsets = [...(assertion ?? []), ...rewrite.edits.flatMap(({ range }) => range)];
  const [start, end] = [Math.min(...offsets), Math.max(...offsets)];
  const growth = (isBefore: (range: readonly [number, number]) => boolean): number =>
    editsOf(module, rewrites).reduce(
      (sum, edit) => sum + (isBefore(edit.range) ? edit.text.length - (edit.range[1] - edit.range[0]) : 0),
      0,
    );
  const lines = new Lines(text);
  const last = end + growth((range) => range[1] <= end);
  return [
    lines.at(start + growth((range) => range[1] < start || (range[1] === start && start === 0))).line,
    lines.at(last - 1).line,
  ];
}

/** Where a place of the original file is once its changes are made. */
export function placeAfter({ module, rewrites, text }: Change, { line, column }: Place): Omit<Place, 'file'> {
  const offset = module.lines.startOf(line) + column - 1;
  const growth = editsOf(module, rewrites)
    .filter(({ range }) => range[1] <= offset)
    .reduce((sum, edit) => sum + edit.text.length - (edit.range[1] - edit.range[0]), 0);
  return new Lines(text).at(Math.min(offset + growth, text.length));
}

/** The files under repair, which can be set to any subset of the repairs. */
export class Workspace {
  private readonly files = new Map<string, EditedFile>();
  /** Files that could not be written, with the reason. */
  readonly refused = new Map<string, string>();
  private readonly journal: Journal | undefined;

  constructor(
    private readonly cwd: string,
    /** Its edits are to be verified, and so must not outlive a kill. */
    isTrial: boolean,
  ) {
    this.journal = isTrial ? new Journal(cwd) : undefined;
  }

  /** What the files hold now is to stay. */
  settle(): void {
    const stuck = [...this.files].filter(([file, { isEdited }]) => isEdited && this.refused.has(file));
    this.journal?.close(stuck.map(([file]) => file));
  }

  /** Returns the repairs that are now in place. */
  hold(repairs: readonly Repair[]): Repair[] {
    const possible = repairs.filter(
      (repair) => ![repair, ...companionsOf(repair)].some(({ module }) => this.refused.has(module.file)),
    );
    const changes = changesOf(possible);
    const refusedBefore = this.refused.size;
    for (const file of new Set([...this.files.keys(), ...changes.keys()])) {
      const change = changes.get(file);
      try {
        if (!this.files.has(file)) {
          requireNotOnTrial(this.cwd, file);
          this.files.set(file, new EditedFile(change!.module, this.journal));
        }
        const edited = this.files.get(file)!;
        if (!this.refused.has(file)) edited.write(change?.text ?? edited.module.text);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.refused.set(file, error.message);
      }
    }
    // A test file and its snapshot change together or not at all.
    return this.refused.size > refusedBefore ? this.hold(possible) : possible;
  }
}
