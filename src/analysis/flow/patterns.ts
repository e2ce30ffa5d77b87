import { keyName, type Node } from '../../syntax/ast.js';
import { assignmentTo } from '../../syntax/bindings.js';
import { itemsOf, iterate } from './enumeration.js';
import type { Frame } from './frame.js';
import { visitedBy } from './loops.js';
import { memberOf } from './members.js';
import { itemAt, itemOf, join, UNKNOWN, type Lazy, type Value } from './value.js';

/** What a target inside a destructuring pattern receives, given what the whole pattern receives. */
export function valueInPattern(frame: Frame, target: Node, whole: Lazy): Value {
  const parent = target.parent;
  switch (parent?.type) {
    case 'AssignmentPattern': {
      const passed = valueInPattern(frame, parent, whole);
      const fallback = frame.valueOf(parent.right);
      return passed.kind === 'unknown' && !passed.member ? join([passed, fallback]) : passed;
    }
    case 'ArrayPattern':
      return itemAt(takenApart(frame, parent, whole), (parent.elements as Node[]).indexOf(target));
    case 'Property': {
      const owner = valueInPattern(frame, parent.parent, whole);
      const name = keyName(parent);
      return name === undefined ? itemOf(owner) : memberOf(owner, name);
    }
    case 'RestElement': {
      const isParameter = parent.parent.type !== 'ArrayPattern' && parent.parent.type !== 'ObjectPattern';
      if (isParameter) return { kind: 'list' };
      return { ...takenApart(frame, parent.parent, whole), items: undefined, identity: target };
    }
    default:
      return whole();
  }
}

function takenApart(frame: Frame, pattern: Node, whole: Lazy): Value {
  const value = valueInPattern(frame, pattern, whole);
  return pattern.type === 'ArrayPattern' ? itemsOf(frame, value, pattern) : value;
}

/** What a declaration, an assignment or a loop head writes to `target`. */
export function assignedValue(frame: Frame, target: Node): Value {
  return valueInPattern(frame, target, () => {
    const write = assignmentTo(target);
    const loop = write?.type === 'VariableDeclarator' ? write.parent.parent : write;
    const isHead = (loop?.type === 'ForOfStatement' || loop?.type === 'ForInStatement') && loop.body !== write?.parent;
    if (isHead) return itemOf(visitedBy(frame, { node: loop, over: loop.right }));
    if (write?.type !== 'VariableDeclarator' && write?.type !== 'AssignmentExpression') return UNKNOWN;
    const [pattern, source] = write.type === 'VariableDeclarator' ? [write.id, write.init] : [write.left, write.right];
    return source && pattern.type === 'ArrayPattern' ? iterate(frame, source) : frame.valueOf(source);
  });
}
