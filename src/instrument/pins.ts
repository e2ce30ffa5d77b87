import { isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import type { Frame } from '../analysis/flow/frame.js';
import type { Value } from '../analysis/flow/value.js';
import { valueOfBinding } from '../analysis/flow/variables.js';
import { calleeName, isOptional, unwrap, type Node } from '../syntax/ast.js';
import type { Wrap } from './wrap.js';

const BUILDS_COLLECTION = /^(?:fromEntries|fromPairs|reduce|create|Map|Set)$/;

const isChosenCollection = (value: Value): boolean => value.chosen === true && /^(?:object|map|set)$/.test(value.kind);

/** Collections whose order someone chose. They are marked where they are made, and no site anywhere shuffles them. */
export function findPins(frame: Frame): Wrap[] {
  const { module } = frame;
  if (!/sort|order/i.test(module.text)) return [];
  const { index, bindings } = module;
  const builders = new Set<Node>([
    ...[...index.all('CallExpression'), ...index.all('NewExpression')].filter((node) =>
      BUILDS_COLLECTION.test(calleeName(node) ?? ''),
    ),
    ...index
      .all('ObjectExpression')
      .filter(
        (node) =>
          node.properties.length === 0 || isMarkedOrdered(module, node) || node.properties[0]?.type === 'SpreadElement',
      ),
  ]);
  const pinned = new Set([...builders].filter((node) => isChosenCollection(frame.valueOf(node))));
  for (const { id, init } of index.all('VariableDeclarator')) {
    const binding = id.type === 'Identifier' ? bindings.resolve(id) : undefined;
    const created = init && unwrap(init);
    if (!binding || !created) continue;
    const isResult = /^(?:Call|Await)Expression$/.test(created.type) && calleeOf(created) !== 'require';
    const isFilledInOrder = builders.has(created) && isChosenCollection(valueOfBinding(frame, binding));
    if (isFilledInOrder || (isResult && isMarkedOrdered(module, id))) pinned.add(created);
  }
  return [...pinned]
    .filter((node) => !isOptional(node) || node.parent?.type === 'ChainExpression')
    .map((node) => ({ node, call: 'pin', args: [] }));
}

const calleeOf = (node: Node): string | undefined => (node.type === 'CallExpression' ? calleeName(node) : undefined);
