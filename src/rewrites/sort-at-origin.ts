import { capitalised, cureAtSource } from '../analysis/reliance/wording.js';
import type { Frame } from '../analysis/flow/frame.js';
import { isUnspecified, type Order } from '../analysis/flow/value.js';
import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import { enumeratorNamed } from '../libraries/sources.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  isFunction,
  memberOn,
  methodCalledOn,
  type Call,
  type Node,
} from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import { insertAt, refuse, surround, type Edit, type ProductProposal, type Proposal } from './rewrite.js';
import { BY_ENTRY_KEY, comparatorOn } from './syntax.js';

const BY_NAME = comparatorOn((name) => `${name}.name`, 'text');

const sorting = (edits: Edit[]): Proposal => ({ title: 'Sort where the order arises', edits, needs: [] });

function sortListing(frame: Frame, call: Call, label: string): Proposal {
  const options = call.arguments.slice(1).filter((argument) => !isFunction(argument));
  const written = options.map((option) => frame.module.textOf(option)).join();
  const hasEntries = /withFileTypes:\s*true/.test(written);
  const isOpaque =
    options.some(({ type }) => type !== 'ObjectExpression' && type !== 'Literal') ||
    /\.\.\.|buffer|objectMode|stats/.test(written);
  // Entries of several directories can share a name.
  if (
    isOpaque ||
    /^(?:opendir|globIterate|klaw)/.test(label) ||
    (hasEntries && (/recursive/.test(written) || !label.startsWith('readdir')))
  ) {
    return refuse('Collect the entries into an array, and sort it by path.');
  }
  const sort = `.sort(${hasEntries ? BY_NAME : ''})`;
  const callback = call.arguments.at(-1);
  const parent = consumerOf(call);
  if (
    isFunction(callback) ||
    /^(?:fs|graceful-fs):(?:promises\.)?glob$/.test(qualifiedName(frame.module, call.callee) ?? '')
  )
    return refuse('Sort the names where they arrive.');
  if (parent.type === 'AwaitExpression') {
    const isWrapped = memberOn(parent) !== undefined;
    return sorting(
      isWrapped
        ? [insertAt(frame.module.text.indexOf(')', parent.range[1]) + 1, sort)]
        : surround(parent, '(', `)${sort}`),
    );
  }
  const isSync =
    /sync/i.test(qualifiedName(frame.module, call.callee) ?? calleeName(call) ?? '') &&
    !/async/.test(calleeName(call) ?? '');
  return sorting([insertAt(call.range[1], isSync ? sort : `.then((names) => names${sort})`)]);
}

/** The array that a Map or Set is turned into: `[...map.keys()]` or `Array.from(set)`. */
function copyOf(collection: Node): { array: Node; part: string | undefined } | undefined {
  const method = methodCalledOn(collection);
  const parent = consumerOf(method?.call ?? collection);
  const isSpread =
    parent.type === 'SpreadElement' && parent.parent.type === 'ArrayExpression' && parent.parent.elements.length === 1;
  const isFrom = asMethodCall(parent)?.name === 'from' && (parent as Call).arguments.length === 1;
  return isSpread || isFrom ? { array: isSpread ? parent.parent : parent, part: method?.name } : undefined;
}

/** Gives an order a definition where it arises. Every array sorted here is fresh, so nobody else sees it change. */
export function sortAtOrigin(frame: Frame, { node, source }: Order): Proposal {
  const { module } = frame;
  if (source.kind === 'files' && node.type === 'CallExpression') return sortListing(frame, node, source.label);
  const part =
    node.type === 'CallExpression' ? enumeratorNamed(qualifiedName(module, node.callee) ?? '')?.part : undefined;
  if (part && source.label !== 'Reflect.ownKeys()' && node.type === 'CallExpression') {
    if (part !== 'values')
      return sorting([insertAt(node.range[1], `.sort(${part === 'entries' ? BY_ENTRY_KEY : ''})`)]);
    const callee = node.callee;
    if (module.textOf(callee) !== 'Object.values')
      return refuse('Sort the entries by key, and take the values from them.');
    return sorting([
      { range: callee.range, text: 'Object.entries' },
      insertAt(node.range[1], `.sort(${BY_ENTRY_KEY}).map(([, value]) => value)`),
    ]);
  }
  const copy = source.kind === 'collections' ? copyOf(node) : undefined;
  const holdsKeys = source.label === 'a Set' ? copy?.part !== 'entries' : copy?.part === 'keys';
  const collection = frame.valueOf(node);
  const keyKind = (source.label === 'a Set' ? collection.item : collection.key)?.().kind;
  if (!copy || (keyKind !== 'text' && keyKind !== 'number') || (!holdsKeys && copy.part === 'values'))
    return refuse(`${capitalised(cureAtSource(source))}.`);
  const comparator = holdsKeys ? (keyKind === 'number' ? '(a, b) => a - b' : '') : BY_ENTRY_KEY;
  return sorting([insertAt(copy.array.range[1], `.sort(${comparator})`)]);
}

export const sortedOrigin = (frame: Frame, order: Order): ProductProposal => ({
  ...sortAtOrigin(frame.flow.frameOf(order.module), order),
  module: order.module,
});

/** Sorts where the order arises. An incidental order is often meant, so only a person may choose to sort that. */
export const sortUnlessMeant = (
  { frame, module }: FileAnalysis,
  { order, advice }: Reliance,
  isSuggestion: boolean,
): ProductProposal =>
  isSuggestion || isUnspecified(order) ? sortedOrigin(frame, order) : { ...refuse(advice), module };
