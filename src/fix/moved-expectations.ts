import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { observedSide } from '../analysis/assertions/compared-orders.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { Frame } from '../analysis/flow/frame.js';
import { readSource } from '../project/encoding.js';
import { styleOf } from '../rewrites/file-style.js';
import { replace, type Edit } from '../rewrites/rewrite.js';
import type { Shape } from '../runtime/protocol.js';
import { keyName, stringOf, type Node } from '../syntax/ast.js';
import { parseModule } from '../syntax/parse.js';
import { SourceModule } from '../syntax/source-module.js';
import { literalOf, propertiesOf, unorderedText } from './shapes.js';

/** What an assertion is given now, and what once an origin is sorted. */
export type Move = readonly [before: Shape, after: Shape];

export interface FileEdits {
  module: SourceModule;
  edits: Edit[];
}

const textOf = (shape: Shape): string | undefined =>
  typeof shape === 'string' && shape.startsWith('"') ? shape.slice(1) : undefined;

const inTemplate = (text: string): string => text.replace(/[`\\]|\$\{/g, '\\$&');
const inQuotes =
  (quote: string) =>
  (text: string): string =>
    JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll(quote, `\\${quote}`);

/** The ways in which source and snapshot files spell a text. */
const SPELLINGS: readonly ((text: string) => string)[] = [
  inTemplate,
  (text) => text,
  (text) => inTemplate(text.replace(/["\\]/g, '\\$&')),
  inQuotes("'"),
  inQuotes('"'),
];

/** Finds a text in a part of a file, at any indentation, and spells another in its place in the same way. */
function respell(
  { text }: SourceModule,
  [start, end]: readonly [number, number],
  before: string,
  after: string,
): Edit | undefined {
  const part = text.slice(start, end);
  const newline = part.includes('\r\n') ? '\r\n' : '\n';
  for (const indent of new Set(['', ...(part.match(/(?<=\n)[ \t]+/g) ?? [])])) {
    for (const spell of SPELLINGS) {
      const laidOut = (value: string): string =>
        spell(value)
          .replace(/\n(?=[^\n])/g, `\n${indent}`)
          .replace(/\n$/, `\n${indent}`)
          .replaceAll('\n', newline);
      const offset = part.indexOf(laidOut(before));
      if (offset >= 0)
        return { range: [start + offset, start + offset + laidOut(before).length], text: laidOut(after) };
    }
  }
  return undefined;
}

/** As Jest and Vitest print plain data in a snapshot. */
function printed(shape: Shape, hasPrefixes: boolean, indent = ''): string {
  if (typeof shape === 'string') return shape.startsWith('"') ? `${shape}"` : shape.replace(/^\w+ /, '');
  const inner = `${indent}  `;
  const lines = Array.isArray(shape)
    ? shape.map((item) => printed(item, hasPrefixes, inner))
    : shape.fields.map(([key, part]) => `"${key}": ${printed(part, hasPrefixes, inner)}`);
  const [prefix, open, close] = Array.isArray(shape) ? ['Array ', '[', ']'] : ['Object ', '{', '}'];
  const body = lines.length > 0 ? `\n${lines.map((line) => `${inner}${line},\n`).join('')}${indent}` : '';
  return (hasPrefixes ? prefix : '') + open + body + close;
}

/** The same of a value in a stored snapshot. Where the whole is not found, as with a class's name in it, its parts may be. */
function inStored(module: SourceModule, range: readonly [number, number], [before, after]: Move): Edit[] | undefined {
  if (isDeepStrictEqual(before, after)) return [];
  const [oldText, newText] = [textOf(before), textOf(after)];
  const whole =
    oldText !== undefined && newText !== undefined
      ? (respell(module, range, oldText, newText) ?? respell(module, range, oldText.trim(), newText.trim()))
      : [false, true].map((old) => respell(module, range, printed(before, old), printed(after, old))).find(Boolean);
  if (whole) return [whole];
  if (typeof before === 'string' || typeof after === 'string' || Array.isArray(before) || Array.isArray(after))
    return undefined;
  return allOf(before.fields.map(([, part], index) => inStored(module, range, [part, after.fields[index]?.[1] ?? ''])));
}

const allOf = (parts: readonly (Edit[] | undefined)[]): Edit[] | undefined =>
  parts.includes(undefined) ? undefined : parts.flatMap((edits) => edits!);

function applied(module: SourceModule, { range: [start, end] }: Node, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => b.range[0] - a.range[0])
    .reduce(
      (text, { range, text: put }) => text.slice(0, range[0] - start) + put + text.slice(range[1] - start),
      module.text.slice(start, end),
    );
}

/** Reorders an expected value as it is written. */
function inLiteral(frame: Frame, written: Node, move: Move): Edit[] | undefined {
  const { module } = frame;
  const [before, after] = move;
  if (isDeepStrictEqual(before, after)) return [];
  const literal = literalOf(frame, written);
  if (/^expect\.(?:any|anything)\(/.test(module.textOf(literal))) return [];
  const newText = textOf(after);
  if (newText !== undefined && literal.type === 'Literal') {
    const quote = module.text[literal.range[0]] ?? styleOf(module).quote;
    return [replace(literal, quote + inQuotes(quote)(newText) + quote)];
  }
  if (typeof before === 'string' || typeof after === 'string')
    return /Template/.test(literal.type) ? inStored(module, literal.range, move) : undefined;
  if (!Array.isArray(before) && !Array.isArray(after)) {
    if (literal.type !== 'ObjectExpression') return undefined;
    const field = ({ fields }: typeof before, name: string | undefined): Shape =>
      fields.find(([key]) => key === name)?.[1] ?? '';
    return allOf(
      propertiesOf(literal).map((property) =>
        inLiteral(frame, property.value, [field(before, keyName(property)), field(after, keyName(property))]),
      ),
    );
  }
  const elements = literal.type === 'ArrayExpression' ? literal.elements : [];
  if (!Array.isArray(before) || !Array.isArray(after) || elements.length !== before.length) return undefined;
  if (after.length !== before.length || elements.some((item) => !item || item.type === 'SpreadElement'))
    return undefined;
  const unplaced = before.map(unorderedText);
  const isReordered = isDeepStrictEqual(unplaced.toSorted(), after.map(unorderedText).sort());
  return allOf(
    after.map((item, index) => {
      const from = isReordered ? unplaced.indexOf(unorderedText(item)) : index;
      unplaced[from] = '';
      const edits = inLiteral(frame, elements[from]!, [before[from]!, item]);
      if (!edits || from === index) return edits;
      const [start, end] = elements[from]!.range;
      const own = edits.filter(({ range }) => start <= range[0] && range[1] <= end);
      return [
        replace(elements[index]!, applied(module, elements[from]!, own)),
        ...edits.filter((edit) => !own.includes(edit)),
      ];
    }),
  );
}

/** Writes down in expected values and snapshots what a sort at an origin will make of them. */
export class MovedExpectations {
  private readonly stored = new Map<string, SourceModule | undefined>();

  /** None if the expected value is not written where it can be changed. `test` is the name of the test. */
  editsFor(frame: Frame, assertion: Assertion, moves: readonly Move[], test: string): FileEdits | undefined {
    const { module } = frame;
    const { call, matcher, comparison } = assertion;
    const edited = (
      file: SourceModule | undefined,
      edit: (file: SourceModule, move: Move) => Edit[] | undefined,
    ): FileEdits | undefined => {
      const edits = file && allOf(moves.map((move) => edit(file, move)));
      return edits && { module: file, edits };
    };
    const { expected } = observedSide(assertion);
    if (comparison !== 'snapshot') return expected && edited(module, (_, move) => inLiteral(frame, expected, move));
    if (matcher === 'toMatchInlineSnapshot')
      return edited(module, (_, move) => inStored(module, call.arguments.at(-1)?.range ?? [0, 0], move));
    if (matcher === 'toMatchFileSnapshot') {
      const path = resolve(dirname(module.file), stringOf(call.arguments[0]) ?? '\0');
      return edited(this.open(path, false), (file, move) => inStored(file, [0, file.text.length], move));
    }
    const paths = [
      join(dirname(module.file), '__snapshots__', `${basename(module.file)}.snap`),
      `${module.file}.snapshot`,
    ];
    const names = [test, test.replaceAll(' > ', ' ')];
    return edited(this.open(paths.find(existsSync) ?? '', true), (file, move) => {
      const found = file.index.all('AssignmentExpression').flatMap(({ left, right }) => {
        const key = left.type === 'MemberExpression' ? (stringOf(left.property) ?? '') : '';
        const isOwn = names.some(
          (name) => key.startsWith(name) && /^(?: \d+|(?::| >) .* \d+)$/s.test(key.slice(name.length)),
        );
        return (isOwn && inStored(file, right.range, move)) || [];
      });
      return found.length > 0 ? found : undefined;
    });
  }

  private open(path: string, isScript: boolean): SourceModule | undefined {
    if (!this.stored.has(path) && !path.includes('\0') && existsSync(path)) {
      const { text } = readSource(path);
      const plain = (): SourceModule => new SourceModule(path, text, parseModule('empty.js', '').program, []);
      this.stored.set(path, isScript ? parseModule(path, text) : plain());
    }
    return this.stored.get(path);
  }
}
