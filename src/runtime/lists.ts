// The lists that an engine builds inside a row: arrays, JSON text, or items joined into one text.
import type { OpenAggregate, PathStep } from '../libraries/sql/index.js';
import { ITEM_END, ITEM_START } from '../libraries/sql/reread.js';
import { placeIn } from './cells.js';
import { isObject } from './objects.js';

// Captured now, since tests may mock it later.
const { parse } = JSON;

/** The items in another order, or none to leave them. */
export type Arrange = <Item>(items: readonly Item[]) => Item[] | undefined;

/** Returns what is to stand in place of a value. `isJson` if that value is a piece of JSON text. */
type Visit = (value: unknown, isJson: boolean) => unknown;

const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/;
const JSON_MARKS = new RegExp(`${JSON_STRING.source}|[[\\]{},]`, 'g');
const JSON_MEMBER = new RegExp(`^(${JSON_STRING.source})\\s*:\\s*`);
const MARKED_ITEM = new RegExp(`${ITEM_START}([^${ITEM_END}]*)${ITEM_END}`);

/** The items of a JSON list or the members of an object, as they are written: parsing would round their numbers. */
function partsOfJson(text: string, brackets: '[]' | '{}'): string[] | undefined {
  if (text[0] !== brackets[0] || text.at(-1) !== brackets[1]) return undefined;
  const parts: string[] = [];
  let [depth, start] = [0, 1];
  for (const { 0: mark, index } of text.matchAll(JSON_MARKS)) {
    if (mark === '[' || mark === '{') depth++;
    else if (mark === ']' || mark === '}') depth--;
    if (depth === 0 || (depth === 1 && mark === ',')) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return parts.filter(Boolean);
}

/** PostgreSQL returns a name in lower case unless it was quoted. */
const isAt = (step: PathStep, key: string | number): boolean =>
  step === null || key === step || (typeof step === 'string' && key === step.toLowerCase());

function followJson(text: string, step: PathStep, visit: (part: string) => unknown): string {
  const brackets = typeof step === 'string' ? '{}' : '[]';
  const parts = partsOfJson(text, brackets) ?? [];
  const visited = parts.map((part, index) => {
    const [head = '', key] = (brackets === '{}' && JSON_MEMBER.exec(part)) || [];
    return isAt(step, key ? (parse(key) as string) : index) ? head + String(visit(part.slice(head.length))) : part;
  });
  return visited.some((part, index) => part !== parts[index]) ? brackets[0]! + visited.join(',') + brackets[1]! : text;
}

/** Visits what lies at the end of a path. Objects are changed in place. */
function follow(value: unknown, [step, ...rest]: readonly PathStep[], visit: Visit, isJson = false): unknown {
  if (step === undefined) return visit(value, isJson);
  if (typeof value === 'string') return followJson(value, step, (part) => follow(part, rest, visit, true));
  const entries = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
  for (const [key, part] of entries) if (isAt(step, key)) Reflect.set(value as object, key, follow(part, rest, visit));
  return value;
}

/** The lists of one statement. */
export class Lists {
  /** For each joined text, its items at the odd places and its separators between them. None if two readings differ. */
  private readonly pieces = new Map<string, string[] | undefined>();

  constructor(private readonly aggregates: readonly OpenAggregate[]) {}

  /** Whether only a second read can tell the items of some text from its separators. */
  needsMarks(rows: readonly unknown[]): boolean {
    return rows.some((row) => this.textsIn(row).some((text) => text.length > 1));
  }

  learnMarks(rows: unknown): void {
    for (const text of Array.isArray(rows) ? rows.flatMap((row) => this.textsIn(row)) : []) {
      const pieces = text.split(MARKED_ITEM);
      const plain = pieces.join('');
      const agrees = !this.pieces.has(plain) || this.pieces.get(plain)?.join(ITEM_END) === pieces.join(ITEM_END);
      this.pieces.set(plain, agrees ? pieces : undefined);
    }
  }

  /** All lists of the row or none, since lists that are built side by side must stay in step. Returns which. */
  rearrange(row: unknown, arrange: Arrange): boolean {
    let isReadable = this.aggregates.every(({ path }) => path);
    const visitAll = (order: Arrange): void => {
      for (const aggregate of this.aggregates)
        this.visit(row, aggregate, (value, isJson) => {
          if (value === null || value === undefined || (isJson && value === 'null')) return value;
          const arranged = aggregate.isText ? !isJson && this.inText(value, order) : inList(value, order);
          isReadable &&= arranged !== false;
          return arranged === false ? value : arranged;
        });
    };
    visitAll(() => undefined);
    if (isReadable) visitAll(arrange);
    return isReadable;
  }

  private visit(row: unknown, { column, path }: OpenAggregate, visit: Visit): void {
    const place = placeIn(row, column);
    if (path && place !== undefined) follow(row, [place, ...path], visit);
  }

  private textsIn(row: unknown): string[] {
    const texts: string[] = [];
    for (const aggregate of this.aggregates.filter(({ isText }) => isText))
      this.visit(row, aggregate, (value, isJson) => (typeof value === 'string' && !isJson && texts.push(value), value));
    return texts;
  }

  private inText(text: unknown, arrange: Arrange): string | false {
    if (typeof text !== 'string') return false;
    const pieces = text.length > 1 ? this.pieces.get(text) : [text];
    const items = pieces && arrange(pieces.filter((_, index) => index % 2 === 1));
    return pieces?.map((piece, index) => (items && index % 2 === 1 ? items[index >> 1] : piece)).join('') ?? false;
  }
}

/** False if the value is no list that we can read. */
function inList(list: unknown, arrange: Arrange): unknown {
  if (Array.isArray(list)) return Object.assign(list, arrange(list as unknown[]));
  const items = typeof list === 'string' && partsOfJson(list, '[]');
  if (!items) return false;
  const arranged = arrange(items);
  return arranged ? `[${arranged.join(',')}]` : list;
}
