import type { FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import type { RuleName } from '../report/rule-names.js';
import type { Frame } from '../analysis/flow/frame.js';
import { resultsOf } from '../analysis/flow/sorting.js';
import { isUnspecified, type Order } from '../analysis/flow/value.js';
import {
  asMethodCall,
  isAbsent,
  isEquality,
  memberName,
  methodCalledOn,
  numberOf,
  unwrap,
  type Node,
} from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { styleOf } from './file-style.js';
import { freeName } from './imports.js';
import { insertAt, isRewrite, refuse, replace, type Proposal } from './rewrite.js';
import { sortAtOrigin } from './sort-at-origin.js';
import { receiverText } from './syntax.js';

/** A rewrite of product code, which may lie in another file than the finding. */
export type ProductProposal = Proposal & { module: SourceModule };

function lookUpByKey(module: SourceModule, { node, lookUp, advice }: Reliance): Proposal {
  if (!lookUp) return refuse(advice);
  const key = freeName(module, 'key');
  const owner = lookUp.owner ? receiverText(module, lookUp.owner) : freeName(module, 'row');
  const cells =
    'keys' in lookUp
      ? `${receiverText(module, lookUp.keys)}.map((${key}) => ${owner}[${key}])`
      : `${owner}[${lookUp.key}]`;
  return {
    title: 'Look values up by key',
    edits: [replace(node, lookUp.owner ? cells : `(${owner}) => ${cells}`)],
    needs: [],
  };
}

/** A replacer rather than an import, so that product code gains no dependency. */
function canonicalForm(module: SourceModule, call: Node): Proposal {
  const [subject, replacer, layout] = call.type === 'CallExpression' ? call.arguments : [];
  if (!subject || !isAbsent(replacer)) return refuse('Use canonicalStringify() from orderproof/hash here.');
  if (layout)
    return refuse(
      'This text is laid out to be read, and its readers may rely on its order. Make a canonical one beside it.',
    );
  const { quote, semicolon, indent, newline, typed } = styleOf(module);
  const existing = module.bindings.topLevel('sortKeysReplacer');
  const name = existing ? 'sortKeysReplacer' : freeName(module, 'sortKeysReplacer');
  const source = [
    typed ? `function ${name}(_key: string, value: unknown): unknown {` : `function ${name}(_key, value) {`,
    `${indent}if (typeof value !== ${quote}object${quote} || value === null || Array.isArray(value)) return value${semicolon}`,
    `${indent}return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))${semicolon}`,
    '}',
  ].join(newline);
  const edit = replacer ? replace(replacer, name) : insertAt(subject.range[1], `, ${name}`);
  return { title: 'Stringify with sorted keys', edits: [edit], needs: existing ? [] : [{ helper: name, source }] };
}

/** The keys that the file gives to the same store anywhere, as in `put` beside `get`. */
function keysOfStore({ module }: Frame, use: Node): Node[] {
  const store = use.type === 'MemberExpression' ? use.object : asMethodCall(use)?.receiver;
  if (!store || asMethodCall(use)?.name === 'update') return [];
  return module.index
    .all('MemberExpression')
    .filter(({ object }) => module.sameText(object, store))
    .flatMap((member) =>
      member.computed ? member.property : (methodCalledOn(member.object)?.call.arguments[0] ?? []),
    );
}

function canonicalIdentity(frame: Frame, { node, order }: Reliance): ProductProposal {
  const { module } = order;
  // Both sides of a comparison, and all keys of a store, must change alike, or equal data would stop being equal.
  const keys = keysOfStore(frame, node).flatMap((key) => frame.valueOf(key).order ?? []);
  const orders = isEquality(node) ? [node.left, node.right].map((side) => frame.valueOf(side).order) : [...keys, order];
  // @ordered: the left side names the repair
  const proposals = [...new Map(orders.map((found) => [found?.node, found])).values()].map((found) => {
    if (found?.module !== module)
      return refuse(
        'Not all the texts that meet here can be made canonical. Compare with deep equality, or build them in one place.',
      );
    return found.source.kind === 'json'
      ? canonicalForm(module, found.node)
      : sortAtOrigin(frame.flow.frameOf(module), found);
  });
  const rewrites = proposals.filter(isRewrite);
  const merged = {
    title: rewrites[0]?.title ?? '',
    edits: rewrites.flatMap(({ edits }) => edits),
    needs: rewrites.flatMap(({ needs }) => needs),
  };
  return { ...(proposals.find((proposal) => !isRewrite(proposal)) ?? merged), module };
}

function realComparator(frame: Frame, { node, advice }: Reliance): ProductProposal {
  const closure = node.type === 'CallExpression' ? frame.valueOf(node.arguments[0]).closure : undefined;
  const module = closure?.frame.module ?? frame.module;
  const [result, another] = closure ? resultsOf(module, closure.node) : [];
  const test =
    result?.type === 'ConditionalExpression' && numberOf(result.consequent) === 1 ? unwrap(result.test) : result;
  // A named function may serve as a predicate elsewhere.
  const isOwn = node.type === 'CallExpression' && closure?.node === node.arguments[0];
  if (!result || another || !isOwn || test?.type !== 'BinaryExpression' || !/^[<>]=?$/.test(test.operator))
    return { ...refuse(advice), module };
  const [greater, lesser] = (test.operator.startsWith('>') ? [test.left, test.right] : [test.right, test.left]).map(
    (side) => receiverText(module, side),
  );
  const isNumeric = test.left.type === 'MemberExpression' && /^(?:length|size)$/.test(memberName(test.left) ?? '');
  const text = isNumeric ? `${greater} - ${lesser}` : `${greater} > ${lesser} ? 1 : ${greater} < ${lesser} ? -1 : 0`;
  return { title: 'Return a number from the comparator', edits: [replace(result, text)], needs: [], module };
}

export const sortedOrigin = (frame: Frame, order: Order): ProductProposal => ({
  ...sortAtOrigin(frame.flow.frameOf(order.module), order),
  module: order.module,
});

/** The change to the product that settles a finding. `anyGrade` offers a sort for an incidental order too. */
export function proposeForProduct(
  { frame, module }: FileAnalysis,
  rule: RuleName,
  reliance: Reliance,
  anyGrade = false,
): ProductProposal {
  const { order } = reliance;
  if (rule === 'no-mismatched-pairing') return { ...lookUpByKey(module, reliance), module };
  if (rule === 'no-order-sensitive-identity') return canonicalIdentity(frame, reliance);
  if (rule === 'no-ineffective-sort') return realComparator(frame, reliance);
  const sorts = rule !== 'no-integer-key-order' && (anyGrade || isUnspecified(order));
  return sorts ? sortedOrigin(frame, order) : { ...refuse(reliance.advice), module };
}
