// Turns calls into the plain data that the descriptions of databases judge.
import { Opaque, SPREAD, type Chain, type Step } from '../../libraries/databases/database.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  keyName,
  memberName,
  stringOf,
  unwrap,
  type Call,
  type Node,
  type TSESTree,
} from '../../syntax/ast.js';
import type { Frame, Value } from './frame.js';
import { memberOf } from './members.js';
import { isAwaited, linksOf } from './builders.js';

export type Query = Call | TSESTree.TaggedTemplateExpression;

const MAX_DEPTH = 8;
const MAX_KEY_DEPTH = 3;

function lastName(wrapped: Node): string {
  const node = unwrap(wrapped);
  return node.type === 'Identifier' ? node.name : node.type === 'MemberExpression' ? (memberName(node) ?? '') : '';
}

const keysIn = (value: Value, depth = 0): string[] =>
  depth > MAX_KEY_DEPTH
    ? []
    : (value.names ?? []).flatMap((name) => [name, ...keysIn(memberOf(value, name), depth + 1)]);

function opaque(frame: Frame, written: Node, node: Node): Opaque {
  const { index } = frame.module;
  const calls = [
    ...index.within(node, 'CallExpression').map((call) => calleeName(call) ?? ''),
    ...index.within(node, 'TaggedTemplateExpression').map(({ tag }) => `${lastName(tag)}\``),
  ];
  const value = frame.valueOf(written);
  return new Opaque(calls, keysIn(value), value.kind === 'text');
}

/** Whether the code may put more into what a constant holds. */
const isFilledLater = ({ module: { bindings } }: Frame, id: Node): boolean =>
  bindings.usesOf(id).some((use) => {
    let target: Node = use;
    while (consumerOf(target).type === 'MemberExpression') target = consumerOf(target);
    const parent = consumerOf(target);
    if (parent.type !== 'CallExpression') return parent.type === 'AssignmentExpression' && parent.left === target;
    return parent.callee === target || calleeName(parent) === 'assign';
  });

function dataOf(frame: Frame, wrapped: Node, depth = 0): unknown {
  const written = unwrap(wrapped);
  const constant = frame.module.bindings.constantValue(written);
  const node = constant && !isFilledLater(frame, written) ? unwrap(constant) : written;
  if (node.type === 'Literal') return node.value;
  if (node.type === 'Identifier' && node.name === 'undefined') return undefined;
  if (depth < MAX_DEPTH && node.type === 'ArrayExpression')
    return node.elements.map((element) => element && dataOf(frame, element, depth + 1));
  if (depth < MAX_DEPTH && node.type === 'ObjectExpression') {
    const data = Object.create(null) as Record<string, unknown>;
    const hidden: unknown[] = [];
    for (const property of node.properties) {
      const name = property.type === 'Property' ? keyName(property) : undefined;
      const value = dataOf(frame, property.type === 'Property' ? property.value : property.argument, depth + 1);
      if (name !== undefined) data[name] = value;
      else hidden.push(value);
    }
    if (hidden.length > 0) data[SPREAD] = hidden;
    return data;
  }
  return stringOf(node) ?? opaque(frame, written, constant ?? node);
}

/** Most calls are no queries, so their arguments are read only when a description asks. */
export class WrittenStep implements Step {
  readonly name: string;
  private knownArgs?: unknown[];

  constructor(
    readonly frame: Frame,
    readonly node: Query,
  ) {
    this.name = lastName(calleeOf(node));
  }

  get isOwn(): boolean {
    return this.frame.valueOf(calleeOf(this.node)).closure !== undefined;
  }

  get args(): readonly unknown[] {
    const { frame, node } = this;
    return (this.knownArgs ??= node.type === 'CallExpression' ? node.arguments.map((arg) => dataOf(frame, arg)) : []);
  }
}

export const calleeOf = (query: Query): Node => unwrap(query.type === 'CallExpression' ? query.callee : query.tag);

function receiverOf(query: Query): Node | undefined {
  const callee = calleeOf(query);
  return callee.type === 'MemberExpression' ? unwrap(callee.object) : undefined;
}

export class WrittenChain implements Chain {
  readonly steps: WrittenStep[];
  readonly last: WrittenStep;
  readonly isTag: boolean;
  readonly isRun: boolean;

  constructor(
    private readonly frame: Frame,
    node: Query,
    /** Where it is run, if that is by a variable which holds it. */
    use: Node = node,
  ) {
    const isTag = node.type !== 'CallExpression';
    this.steps = linksOf(frame, isTag ? (receiverOf(node) ?? node) : use).map(
      (link) => new WrittenStep(link.frame, link.call),
    );
    if (isTag) this.steps.push(new WrittenStep(frame, node));
    this.last = this.steps.at(-1)!;
    this.isTag = isTag;
    this.isRun = isAwaited(frame, use);
  }

  get handle(): string {
    const { frame, node } = this.steps[0]!;
    const handle = receiverOf(node);
    return handle ? frame.module.textOf(handle) : '';
  }

  get before(): WrittenStep | undefined {
    const receiver = receiverOf(this.last.node);
    const call = receiver && asMethodCall(unwrap(this.frame.module.bindings.constantValue(receiver) ?? receiver))?.call;
    return call && new WrittenStep(this.frame, call);
  }

  /** What a reader would tell the handle by: its own text, and the name of a first step that fetches it. */
  get handleNames(): string[] {
    return this.steps.length > 1 ? [this.handle, this.steps[0]!.name] : [this.handle];
  }
}
