import {
  asMethodCall,
  isFunction,
  memberName,
  rootOf,
  stringOf,
  unwrap,
  type FunctionNode,
  type Node,
} from '../../syntax/ast.js';
import { assignmentTo, type Binding } from '../../syntax/bindings.js';
import { TEXT_TRANSFORMS } from '../../libraries/functions.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { append } from '../../multimap.js';
import { perModule } from '../../syntax/source-module.js';
import { formatsList, makesText } from './concatenation.js';
import type { Frame } from './frame.js';
import { resultsOf } from './sorting.js';
import { boundedOr } from './value.js';

const MAX_NESTING = 40;

const fieldWrites = perModule((module) => {
  const writes = new Map<string | undefined, Node[]>();
  for (const { left, right } of module.index.all('AssignmentExpression')) {
    if (left.type === 'MemberExpression' && left.object.type === 'ThisExpression')
      append(writes, memberName(left), right);
  }
  return writes;
});

/**
 * Whether an expression plainly comes from `join`, `JSON.stringify` or `+=`. Comparisons and look-ups are
 * everywhere, so this cheap walk decides which few are worth evaluating.
 */
export function isAssembledText(frame: Frame, wrapped: Node | null | undefined, depth = 0): boolean {
  const node = wrapped && unwrap(wrapped);
  if (!node || depth > MAX_NESTING) return false;
  const any = (...parts: (Node | null | undefined)[]): boolean =>
    parts.some((part) => isAssembledText(frame, part, depth + 1));
  switch (node.type) {
    case 'TemplateLiteral':
      return any(...node.expressions);
    case 'TaggedTemplateExpression':
      return makesText(frame.module, node) && any(node.quasi);
    case 'BinaryExpression':
      return node.operator === '+' && any(node.right, node.left);
    case 'ConditionalExpression':
      return any(node.consequent, node.alternate);
    case 'LogicalExpression':
      return any(node.right);
    case 'AwaitExpression':
      return any(node.argument);
    case 'MemberExpression':
      return node.object.type === 'ThisExpression' && isFieldOfText(frame, memberName(node));
    case 'Identifier': {
      const binding = frame.module.bindings.resolve(node);
      return binding !== undefined && summarised(frame, binding, () => isWrittenAsText(frame, binding));
    }
    case 'CallExpression': {
      const method = asMethodCall(node);
      if (method && (method.name === 'join' || method.name === 'stringify' || formatsList(frame.module, method)))
        return true;
      if (method?.name === 'reduce') return stringOf(node.arguments[1]) !== undefined;
      if (method && TEXT_TRANSFORMS.has(method.name)) return any(method.receiver);
      // Only where the callee is found by name alone, without evaluating a receiver.
      const isNamed = !method || (unwrap(method.receiver) === rootOf(node) && !isVariable(frame, rootOf(node)));
      const closure = isNamed ? frame.valueOf(node.callee).closure : undefined;
      return (
        closure !== undefined &&
        summarised(frame, closure.node, () => returnsAssembledText(closure.frame, closure.node))
      );
    }
    default:
      return false;
  }
}

function isVariable({ module }: Frame, node: Node): boolean {
  const declaration = node.type === 'Identifier' ? module.bindings.resolve(node)?.declaration : undefined;
  return declaration !== undefined && qualifiedName(module, node) === undefined;
}

function summarised({ flow: { assemblesText } }: Frame, subject: object, compute: () => boolean): boolean {
  if (!assemblesText.has(subject)) {
    assemblesText.set(subject, false);
    assemblesText.set(subject, boundedOr(false, compute));
  }
  return assemblesText.get(subject)!;
}

function isFieldOfText(frame: Frame, name: string | undefined): boolean {
  const writes = fieldWrites(frame.module).get(name);
  return writes !== undefined && summarised(frame, writes, () => writes.some((right) => isAssembledText(frame, right)));
}

function isWrittenAsText(frame: Frame, binding: Binding): boolean {
  const { declaration } = binding;
  if (declaration.type !== 'VariableDeclarator' || declaration.id !== binding.id || isFunction(declaration.init))
    return false;
  if (isAssembledText(frame, declaration.init)) return true;
  const writes = declaration.parent.kind === 'const' ? [] : frame.module.bindings.uses(binding).map(assignmentTo);
  return writes.some(
    (write) =>
      write?.type === 'AssignmentExpression' && (write.operator === '+=' || isAssembledText(frame, write.right)),
  );
}

const returnsAssembledText = (frame: Frame, fn: FunctionNode): boolean =>
  resultsOf(frame.module, fn).some((result) => isAssembledText(frame, result));
