import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Assertion } from '../analysis/assertions/recognise.js';
import type { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { titlesAround } from '../analysis/fixed/test-titles.js';
import { contains, enclosingFunction, findAncestor, isLoop, stringOf, type Node } from '../syntax/ast.js';
import { readSource } from '../project/encoding.js';
import { parseModule } from '../syntax/parse.js';
import type { SourceModule } from '../syntax/source-module.js';
import { refuse, replace, type Proposal } from './rewrite.js';
import { BY_ENTRY_KEY, comparatorOn } from './syntax.js';
import { sortedCopy } from './with-sort.js';

const STORED_LIST = /^(`\s*(?:Array )?\[\r?\n)([^]*\n)([ \t]*\]\s*`)$/;

/** The stored text with its items sorted and otherwise untouched, and the comparator that sorts the value alike. */
function sortStored(text: string): { text: string; comparator: string } | undefined {
  const [, head, body = '', tail] = STORED_LIST.exec(text) ?? [];
  const [indent = ''] = /^[ \t]*/.exec(body) ?? [];
  const items =
    body.match(new RegExp(`^${indent}(?:(?:Array )?\\[\\r?\\n[^]*?^${indent}\\]|\\S.*),\\r?\\n`, 'gm')) ?? [];
  if (!head || items.join('') !== body) return undefined;
  // An escape would sort differently in the stored text than in the value.
  const forms = [
    [/^\s*"([^"\\]*)",\s*$/, ''],
    [/^\s*(-?[\d.]+),\s*$/, comparatorOn((name) => name, 'number')],
    [/^\s*(?:Array )?\[\s*"([^"\\]*)",/, BY_ENTRY_KEY],
  ] as const;
  const [pattern, comparator] = forms.find(([form]) => items.every((item) => form.test(item))) ?? [];
  if (!pattern || comparator === undefined) return undefined;
  const keyOf = (item: string): string | number => (pattern === forms[1][0] ? Number : String)(pattern.exec(item)![1]);
  return {
    text: head + items.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : Number(keyOf(a) > keyOf(b)))).join('') + tail,
    comparator,
  };
}

/** The entry of a snapshot file. Runners name it after the test, and count the snapshots within that. */
function storedEntry(file: FileAnalysis, { call }: Assertion): { module: SourceModule; node: Node } | undefined {
  const path = join(dirname(file.module.file), '__snapshots__', `${basename(file.module.file)}.snap`);
  const test = enclosingFunction(call);
  if (!test || !existsSync(path) || call.arguments.length > 0 || findAncestor(call, isLoop)) return undefined;
  const number = [...file.assertions.values()].filter(
    (other) => other.comparison === 'snapshot' && contains(test, other.call) && other.call.range[0] <= call.range[0],
  ).length;
  const titles = titlesAround(file.module, call).reverse();
  const names = [' > ', ' '].map((separator) => `${titles.join(separator)} ${number}`);
  const module = parseModule(path, readSource(path).text);
  const entry = module.index
    .all('AssignmentExpression')
    .find(({ left }) => left.type === 'MemberExpression' && names.includes(stringOf(left.property) ?? ''));
  return entry && { module, node: entry.right };
}

/** Sorts a snapshot's value, and reorders its stored text to match. */
export function withSortedSnapshot(file: FileAnalysis, assertion: Assertion): Proposal {
  const { matcher, call, actual } = assertion;
  const [inline] = matcher === 'toMatchInlineSnapshot' && call.arguments.length === 1 ? call.arguments : [];
  const stored = inline
    ? { module: file.module, node: inline }
    : matcher === 'toMatchSnapshot'
      ? storedEntry(file, assertion)
      : undefined;
  const sorted = stored && sortStored(stored.module.textOf(stored.node));
  if (!stored || !sorted)
    return refuse('This snapshot is no plain list of keys. Sort the value, and then update the snapshot.');
  const reordering = replace(stored.node, sorted.text);
  const edits = sortedCopy(file.frame, actual, sorted.comparator);
  const title = 'Sort the value and its snapshot';
  return inline
    ? { title, edits: [...edits, reordering], needs: [] }
    : { title, edits, needs: [], companion: { module: stored.module, edits: [reordering] } };
}
