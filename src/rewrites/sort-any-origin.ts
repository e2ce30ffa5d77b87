import type { Frame } from '../analysis/flow/frame.js';
import type { Origin } from '../analysis/meant/index.js';
import { capitalised, cureAtSource } from '../analysis/reliance/wording.js';
import { fileListingNamed } from '../libraries/listings.js';
import { enumeratorNamed, isTie, MAP, SET, V_FOR } from '../libraries/sources.js';
import {
  asMethodCall,
  consumerOf,
  contains,
  findAncestor,
  isLoop,
  methodCalledOn,
  type Node,
  type TSESTree,
} from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import { breakTies } from './break-ties.js';
import { canonicalForm } from './canonical-identity.js';
import { styleOf } from './file-style.js';
import { insertAt, isRewrite, refuse, surround, type Edit, type Proposal } from './rewrite.js';
import { sortAtOrigin } from './sort-at-origin.js';
import { BY_ENTRY_KEY, comparatorOn } from './syntax.js';

/** What a report says of a cause. */
export interface Cause {
  /** The label of its source. */
  source: string;
  /** The first keys that a test met there, each object as `#` and a number. */
  keys: readonly string[] | undefined;
}

const sorting = (edits: Edit[]): Proposal => ({ title: 'Sort where the order arises', edits, needs: [] });

/** What to put around an object that may be null. */
const orEmpty = ({ type }: Node): [open: string, close: string] =>
  /^(?:Identifier|\w+(?<!Logical|Conditional|Sequence|Assignment)Expression)$/.test(type)
    ? ['', ' ?? {}']
    : ['(', ') ?? {}'];

function sortForIn(frame: Frame, loop: TSESTree.ForInStatement): Proposal {
  const { module } = frame;
  const keyword = /\bin\b/.exec(module.text.slice(loop.left.range[1], loop.right.range[0]))!;
  const start = loop.left.range[1] + keyword.index;
  // `for…in` passes over null, at which `Object.keys` would throw.
  const isSafe = styleOf(module).typed || frame.valueOf(loop.right).kind === 'object';
  const [open, close] = isSafe ? ['', ''] : orEmpty(loop.right);
  return {
    title: 'Go through the own keys, sorted',
    edits: [
      { range: [start, start + 2], text: 'of' },
      ...surround(loop.right, `Object.keys(${open}`, `${close}).sort()`),
    ],
    needs: [],
  };
}

/** It stays an object, so that the names of `v-for` keep their meaning. Like `for…in`, that passes over null. */
function sortVFor(origin: Node): Proposal {
  const { right } = findAncestor(origin, (node) => node.type === 'ForOfStatement')!;
  const [open, close] = orEmpty(right);
  return sorting(surround(right, `Object.fromEntries(Object.entries(${open}`, `${close}).sort(${BY_ENTRY_KEY}))`));
}

/** A loop over a Map or a Set sees what is added meanwhile, and one over a sorted copy would not. */
function isChangedMeanwhile(module: SourceModule, collection: Node): boolean {
  const method = methodCalledOn(collection);
  const loop = method?.name === 'forEach' ? method.call : findAncestor(collection, isLoop);
  return module.callsNamed(['add', 'set', 'delete', 'clear']).some((call) => {
    const receiver = asMethodCall(call)?.receiver;
    return (
      loop !== undefined && contains(loop, call) && receiver !== undefined && module.sameText(receiver, collection)
    );
  });
}

function sortCollection(frame: Frame, node: Node, { source, keys }: Cause): Proposal {
  if (!keys || keys.some((key) => /^(?:#\d+|Symbol\(.*)$/.test(key)))
    return refuse('Its keys are not known to be texts or numbers. Sort by a field that tells the items apart.');
  if (isChangedMeanwhile(frame.module, node))
    return refuse('The loop changes this collection, so a sorted copy would not do the same. Sort the result.');
  const parent = consumerOf(node);
  if (node.type === 'ArrayPattern' || (parent.type === 'MemberExpression' && parent.optional))
    return refuse('Take the items from a sorted copy.');
  const isMap = source === MAP.label;
  const sorted = `].sort(${isMap ? BY_ENTRY_KEY : comparatorOn((name) => name, 'text')})`;
  if (
    parent.type === 'SpreadElement' &&
    parent.parent.type === 'ArrayExpression' &&
    parent.parent.elements.length === 1
  )
    return sorting([insertAt(parent.parent.range[1], sorted.slice(1))]);
  const needsItsMethods = parent.type === 'MemberExpression';
  return sorting(
    needsItsMethods
      ? surround(node, `new ${isMap ? 'Map' : 'Set'}([...`, `${sorted})`)
      : surround(node, '[...', sorted),
  );
}

/** Sorts by key at an origin that a person has picked. It is never for a codemod to pick one. */
export function sortAnyOrigin(anyFrame: Frame, { module, node }: Origin, cause: Cause): Proposal {
  if (isTie({ label: cause.source })) return breakTies({ module, node }, cause.source);
  const frame = anyFrame.flow.frameOf(module);
  const parent = consumerOf(node);
  const name = (node.type === 'CallExpression' && qualifiedName(module, node.callee)) || '';
  if (cause.source === V_FOR.label) return sortVFor(node);
  const isCollection = cause.source === MAP.label || cause.source === SET.label;
  if (isCollection) {
    const plain = sortAtOrigin(frame, { source: cause.source === MAP.label ? MAP : SET, module, node });
    return isRewrite(plain) ? plain : sortCollection(frame, node, cause);
  }
  if (parent.type === 'ForInStatement' && contains(parent.right, node) && /for/.test(cause.source))
    return sortForIn(frame, parent);
  if (name === 'JSON.stringify') return canonicalForm(module, node, true);
  const source = fileListingNamed(name) ?? enumeratorNamed(name);
  if (source) return sortAtOrigin(frame, { source, module, node });
  return refuse(
    /quer|rows|sql/i.test(cause.source)
      ? `${capitalised(cureAtSource({ kind: 'rows', label: cause.source }))}.`
      : `No key is known to sort ${cause.source} by. Sort its result by a field that tells the items apart.`,
  );
}
