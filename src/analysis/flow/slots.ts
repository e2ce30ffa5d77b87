import {
  callTaking,
  consumerOf,
  contains,
  memberName,
  memberOn,
  methodCalledOn,
  outermost,
  type Call,
  type Member,
  type Node,
} from '../../syntax/ast.js';
import { assignmentTo, type Binding } from '../../syntax/bindings.js';
import { perPart } from '../../syntax/source-module.js';
import { append } from '../../multimap.js';

/** Something that the code does to a variable or a property. `use` is the mention that it is done through. */
export type Event = { node: Node; use: Node } & (
  | { type: 'assign'; always: boolean }
  | { type: 'append'; text: Node }
  | { type: 'add'; items: readonly Node[] }
  | { type: 'put'; key: Node; value: Node | undefined }
  | { type: 'take' }
  | { type: 'sort'; call: Call }
  | { type: 'call'; call: Call }
  | { type: 'pass'; call: Call; index: number }
);

/** Stands for every computed key: `groups[key]`, `groups.get(key)`. */
export const ANY_KEY = '[*]';

/** A place that holds a value (a variable, `this`, or a property of one), known by the expressions that mention it. */
export class Slot {
  private knownEvents?: Event[];
  private knownAssignments?: Event[];
  private knownChanges?: Event[];
  private knownNames?: string[];
  private knownChildren?: Map<string, Slot>;

  constructor(
    readonly uses: readonly Node[],
    /** The scope that the place lives in. Loops outside it get a new place each round. */
    readonly home: Node,
  ) {}

  /** In the order in which they end in the source. */
  get events(): readonly Event[] {
    return (this.knownEvents ??= eventsAt(this.uses));
  }

  get assignments(): readonly Event[] {
    // Most places are never assigned and hold nothing that can be filled, so their other events are never needed.
    return (this.knownAssignments ??= this.uses.some(isAssigned)
      ? this.events.filter((event) => event.type === 'assign')
      : []);
  }

  get changes(): readonly Event[] {
    return (this.knownChanges ??= this.events.filter((event) => event.type !== 'assign'));
  }

  /** The properties that the code assigns through this place. */
  get assignedNames(): readonly string[] {
    if (!this.knownNames) {
      this.knownNames = [];
      for (const [name, child] of this.children)
        if (name !== ANY_KEY && child.assignments.length > 0) this.knownNames.push(name);
    }
    return this.knownNames;
  }

  get children(): ReadonlyMap<string, Slot> {
    if (!this.knownChildren) {
      const usesByName = new Map<string, Node[]>();
      for (const use of this.uses) {
        const member = memberOn(use);
        if (!member) continue;
        const name = memberName(member);
        const getter = name === 'get' ? methodCalledOn(use) : undefined;
        if (getter) append(usesByName, ANY_KEY, getter.call);
        else append(usesByName, name ?? ANY_KEY, member);
      }
      this.knownChildren = new Map();
      for (const [name, uses] of usesByName) this.knownChildren.set(name, new Slot(uses, this.home));
    }
    return this.knownChildren;
  }
}

export const slotOf = perPart((module, binding: Binding): Slot => {
  const uses = module.bindings.uses(binding);
  return new Slot(uses, homeOf(binding, uses));
});

/** A `var` that is given its value in a block, and is used only there, starts afresh each time as a `let` would. */
function homeOf({ declaration, scope }: Binding, uses: readonly Node[]): Node {
  const block = declaration.type === 'VariableDeclarator' && declaration.init ? declaration.parent.parent : undefined;
  const isInner = block?.type === 'BlockStatement' && block !== scope && block.parent !== scope;
  return isInner && uses.every((use) => contains(block, use)) ? block : scope;
}

const isAssigned = (use: Node): boolean => assignmentTo(outermost(use)) !== undefined;

const eventsAt = (uses: readonly Node[]): Event[] =>
  uses
    .map(eventAt)
    .filter((event) => event !== undefined)
    .sort((a, b) => a.node.range[1] - b.node.range[1]);

function eventAt(use: Node): Event | undefined {
  const assignment = assignmentTo(outermost(use));
  if (assignment?.type === 'AssignmentExpression') {
    const { operator, right } = assignment;
    if (operator === '+=') return { type: 'append', node: assignment, use, text: right };
    const event = { type: 'assign', node: assignment, use, always: operator === '=' } as const;
    // `(groups[key] ??= []).push(item)` both assigns and adds. The addition is what carries an order.
    return (operator !== '=' && methodEvent(assignment)) || event;
  }
  if (assignment) return { type: 'assign', node: outermost(use), use, always: true };
  const member = memberOn(use);
  if (member) return methodEvent(use) ?? putEvent(use, member);
  const parent = consumerOf(use);
  if (parent.type === 'CallExpression' && parent.callee === outermost(use))
    return { type: 'call', node: parent, use, call: parent };
  const taker = callTaking(use);
  return taker && { type: 'pass', node: taker.call, use, ...taker };
}

function methodEvent(use: Node): Event | undefined {
  const method = methodCalledOn(use);
  if (!method) return undefined;
  const { call } = method;
  const [key, value] = call.arguments;
  switch (method.name) {
    case 'push':
    case 'unshift':
    case 'add':
      return { type: 'add', node: call, use, items: call.arguments };
    case 'set':
      return key && { type: 'put', node: call, use, key, value };
    case 'pop':
    case 'shift':
      return { type: 'take', node: call, use };
    case 'sort':
    case 'sortWith':
      return { type: 'sort', node: call, use, call };
    default:
      return undefined;
  }
}

function putEvent(use: Node, member: Member): Event | undefined {
  const write = assignmentTo(outermost(member));
  if (write?.type !== 'AssignmentExpression' || memberName(member) !== undefined) return undefined;
  return { type: 'put', node: write, use, key: member.property, value: write.right };
}
