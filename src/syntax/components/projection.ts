// A component is read as one program, made of its scripts and of its template written out as statements.
// Each node of that program then gets its place in the component, so nothing after the parser sees the program's text.
import { InputError } from '../../project/input-error.js';
import type { TSESTree } from '../ast.js';
import { Lines } from '../lines.js';
import type { Comment, Component, Range } from './component.js';

interface Piece {
  /** In the program. */
  at: number;
  /** In the component. Text that we wrote stands for this range as a whole. */
  range: Range;
  isCopy: boolean;
}

const LANGUAGES: Record<string, Component['language']> = {
  js: 'jsx',
  javascript: 'jsx',
  jsx: 'jsx',
  babel: 'jsx',
  ts: 'ts',
  typescript: 'ts',
  tsx: 'tsx',
};

export class Projection {
  code = '';
  readonly component: Component;
  /** Those of the markup. */
  readonly comments: Comment[] = [];
  private readonly pieces: Piece[] = [];

  constructor(
    readonly text: string,
    framework: Component['framework'],
  ) {
    this.component = { framework, language: 'jsx', scripts: [], expressions: [], childStarts: new Set() };
  }

  copy(range: Range): this {
    return this.add(this.text.slice(...range), range, true);
  }

  write(code: string, start: number, end = start): this {
    return this.add(code, [start, end], false);
  }

  /** @throws {InputError} for a language that is neither JavaScript nor TypeScript. */
  script(range: Range, lang = 'js', isSeenByTemplate = true): void {
    const language = LANGUAGES[lang.toLowerCase()];
    if (!language) throw new InputError(`skipped: orderproof does not read ${lang} files`);
    if (language !== 'jsx') this.component.language = language;
    this.component.scripts.push({ range, isSeenByTemplate });
    // A semicolon would become part of a last statement that has none.
    this.copy(range).write('\nvoid 0;', range[1]);
  }

  /** @throws {InputError} always. */
  fail(offset: number, message: string): never {
    const { line, column } = new Lines(this.text).at(offset);
    throw new InputError(`does not parse at line ${line}, column ${column}: ${message}`);
  }

  startOf(offset: number): number {
    const { at, range, isCopy } = this.pieceAt(offset);
    return range[0] + (isCopy ? offset - at : 0);
  }

  rangeOf(start: number, end: number): [number, number] {
    const { at, range, isCopy } = this.pieceAt(end - 1);
    const first = this.startOf(start);
    return [first, Math.max(first, isCopy ? range[0] + end - at : range[1])];
  }

  /** Moves the nodes of the parsed program to their places in the component. */
  place(program: TSESTree.Program): void {
    const pending: object[] = [...program.body];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const { start, end } = node as { start?: unknown; end: number };
      for (const child of Object.values(node)) if (typeof child === 'object' && child) pending.push(child as object);
      if (typeof start === 'number') (node as TSESTree.Node).range = this.rangeOf(start, end);
    }
    program.range = [0, this.text.length];
    program.body = program.body.filter(({ range }) => range[0] < range[1]);
  }

  private add(code: string, range: Range, isCopy: boolean): this {
    if (code) this.pieces.push({ at: this.code.length, range, isCopy });
    this.code += code;
    return this;
  }

  private pieceAt(offset: number): Piece {
    let low = 0;
    for (let high = this.pieces.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.pieces[middle]!.at <= offset) low = middle;
      else high = middle - 1;
    }
    return this.pieces[low]!;
  }
}
