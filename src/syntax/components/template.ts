// Writes a template out as statements, so that its names have their scopes and its conditions guard what they hold.
import type { Range } from './component.js';
import type { Projection } from './projection.js';

interface Open {
  /** Of an element, or of a block with its `#`. */
  name: string;
  /** The code that ends all that was begun in it. */
  closer: string;
}

const BRANCH = ':';
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#39': "'", '#34': '"' };
const ENTITY = new RegExp(`&(${Object.keys(ENTITIES).sort().join('|')});`, 'g');

export class Template {
  private readonly stack: Open[] = [];
  /** Of the attribute that is being written. */
  quote: string | undefined;

  constructor(
    private readonly out: Projection,
    private readonly decodesEntities = false,
  ) {}

  get depth(): number {
    return this.stack.length;
  }

  has(name: string): boolean {
    return this.stack.some((open) => open.name === name);
  }

  /** A template runs after the scripts, wherever it stands, so it is a function. */
  openRoot(start: number): void {
    this.open('', start);
    this.begin('void async function () {', start, '};');
  }

  open(name: string, start: number): void {
    this.stack.push({ name, closer: '' });
    this.out.component.childStarts.add(start);
  }

  /** Ends the innermost of that name, and with it whatever was left open inside. */
  close(name: string, end: number): void {
    const index = this.stack.findLastIndex((open) => open.name === name);
    for (const { closer } of index < 0 ? [] : this.stack.splice(index).reverse()) this.out.write(closer, end);
  }

  /** A part of a block, such as what stands between `{#if}` and `{:else}`. */
  openBranch(): void {
    this.stack.push({ name: BRANCH, closer: '' });
  }

  /** Ends the part of the innermost block, and returns that block's name. */
  closeBranch(end: number): string | undefined {
    const index = this.stack.findLastIndex(({ name }) => name.startsWith('#'));
    if (index >= 0 && this.stack[index + 1]?.name === BRANCH) this.close(BRANCH, end);
    return this.stack[index]?.name;
  }

  begin(code: string, start: number, closer: string): void {
    this.out.write(code, start);
    const open = this.stack.at(-1)!;
    open.closer = closer + open.closer;
  }

  /** Code that runs, with ours around it. */
  code(before: string, range: Range, after: string, [start, end] = range): void {
    this.out.component.expressions.push({ range, quote: this.quote });
    this.out.write(before, start);
    this.copy(range);
    this.out.write(`\n${after}`, end);
  }

  /** A value that is shown or handed on. As a statement of its own it would look dropped. */
  value(range: Range, whole = range): void {
    this.code('[', range, '];', whole);
  }

  condition(keyword: string, start: number, test: Range): void {
    this.code(`${keyword} (`, test, ')', [start, test[1]]);
    this.begin('{', test[1], '}');
  }

  loop(start: number, item: Range | undefined, list: Range): void {
    this.out.write('for (const ', start);
    if (item && this.out.text.slice(...item).trim()) this.copy(item);
    else this.out.write('{}', start);
    this.code('\nof (', list, '))');
    this.begin('{', list[1], '}');
  }

  /** Names whose values come from elsewhere. */
  parameters(lists: readonly Range[], start: number): void {
    this.out.write('void (async (', start);
    for (const [index, list] of lists.entries()) {
      this.out.write(index > 0 ? '\n,' : '', list[0]);
      this.copy(list);
    }
    this.begin('\n) => {', lists.at(-1)![1], '});');
  }

  private copy([start, end]: Range): void {
    let at = start;
    for (const match of this.decodesEntities ? this.out.text.slice(start, end).matchAll(ENTITY) : []) {
      const first = start + match.index;
      this.out.copy([at, first]).write(ENTITIES[match[1]!]!, first, (at = first + match[0].length));
    }
    this.out.copy([at, end]);
  }
}
