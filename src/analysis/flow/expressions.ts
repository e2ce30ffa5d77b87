import { isMarkedOrdered } from '../fixed/ordered-comments.js';
import { enumeratorNamed } from '../../libraries/sources.js';
import { memberName, numberOf, stringOf, type Member, type Node } from '../../syntax/ast.js';
import { annotated } from './annotations.js';
import { valueOfCall, valueOfNew } from './calls.js';
import { classValue, valueOfThis } from './classes.js';
import { concatenation, makesText } from './concatenation.js';
import type { Frame } from './frame.js';
import { importedModule } from './imports.js';
import { arrayLiteral, objectLiteral } from './literals.js';
import { memberOf } from './members.js';
import { queryResult } from './queries.js';
import { unwrappedInTemplate } from './reactive.js';
import { itemAt, itemOf, join, NUMBER, TEXT, UNKNOWN, type Value } from './value.js';
import { valueOfVariable } from './variables.js';
import { outcomeOf } from './branches.js';
import { builderIn, isAwaited } from './builders.js';

export function evaluateExpression(frame: Frame, node: Node): Value {
  const value = unmarkedValue(frame, node);
  return isMarkedOrdered(frame.module, node) ? { ...value, order: undefined, chosen: true } : value;
}

function unmarkedValue(frame: Frame, node: Node): Value {
  switch (node.type) {
    case 'Identifier': {
      const builder = isAwaited(frame, node) ? builderIn(frame, node) : undefined;
      return (
        (builder && queryResult(frame, builder, node)) ?? unwrappedInTemplate(frame, node, valueOfVariable(frame, node))
      );
    }
    case 'ThisExpression':
      return valueOfThis(frame, node);
    case 'MemberExpression':
      return valueOfMember(frame, node);
    case 'CallExpression':
      return valueOfCall(frame, node);
    case 'NewExpression':
      return valueOfNew(frame, node);
    case 'ArrayExpression':
      return arrayLiteral(frame, node);
    case 'ObjectExpression':
      return objectLiteral(frame, node);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return { kind: 'function', closure: { node, frame } };
    case 'ClassExpression':
    case 'ClassDeclaration':
      return classValue(frame, node);
    case 'Literal':
      return typeof node.value === 'string' ? TEXT : typeof node.value === 'number' ? NUMBER : UNKNOWN;
    case 'TemplateLiteral':
      return concatenation(frame, node.expressions);
    case 'TaggedTemplateExpression':
      return (
        queryResult(frame, node) ??
        (makesText(frame.module, node) ? concatenation(frame, node.quasi.expressions) : UNKNOWN)
      );
    case 'BinaryExpression':
      if (node.operator !== '+') return /^[-*/%]$/.test(node.operator) ? NUMBER : UNKNOWN;
      return sum(frame, node.left, node.right);
    case 'ConditionalExpression': {
      const outcome = outcomeOf(frame, node.test);
      if (outcome !== undefined) return frame.valueOf(outcome ? node.consequent : node.alternate);
      return join([frame.valueOf(node.consequent), frame.valueOf(node.alternate)]);
    }
    case 'LogicalExpression':
      if (node.operator === '&&') return frame.valueOf(node.right);
      return eitherOf(frame, node.left, node.right);
    case 'SequenceExpression':
      return frame.valueOf(node.expressions.at(-1));
    case 'AssignmentExpression':
      return frame.valueOf(node.right);
    case 'AwaitExpression':
      return frame.valueOf(node.argument);
    case 'YieldExpression':
      // Under `co` and its like, `yield` is `await`.
      return node.delegate ? UNKNOWN : frame.valueOf(node.argument);
    case 'ImportExpression':
      return importedModule(frame, stringOf(node.source));
    case 'TSAsExpression':
    case 'TSTypeAssertion':
      return annotated(frame, frame.valueOf(node.expression), node.typeAnnotation);
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSInstantiationExpression':
    case 'ChainExpression':
      return frame.valueOf(node.expression);
    default:
      return UNKNOWN;
  }
}

function valueOfMember(frame: Frame, node: Member): Value {
  const owner = frame.valueOf(node.object);
  const index = node.computed ? numberOf(node.property) : undefined;
  if (index !== undefined && owner.kind !== 'object') return itemAt(owner, index);
  const name = memberName(node);
  return name === undefined ? itemOf(owner) : memberOf(owner, name);
}

/** In `Object.keys || shim` the shim never runs. */
function eitherOf(frame: Frame, left: Node, right: Node): Value {
  const first = frame.valueOf(left);
  return first.name !== undefined && enumeratorNamed(first.name) ? first : join([first, frame.valueOf(right)]);
}

function sum(frame: Frame, left: Node, right: Node): Value {
  const kinds = [frame.valueOf(left).kind, frame.valueOf(right).kind];
  if (kinds.includes('text')) return concatenation(frame, [left, right]);
  return kinds.every((kind) => kind === 'number') ? NUMBER : UNKNOWN;
}
