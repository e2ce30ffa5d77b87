import { append } from '../multimap.js';
import type { Identifier, Member, Node, NodeOf } from './ast.js';
import { oxc } from './oxc.js';

/** Nothing in a type can enumerate, so the walk does not descend into one. */
const TYPE_KEYS = new Set([
  'typeAnnotation',
  'typeArguments',
  'typeParameters',
  'returnType',
  'superTypeArguments',
  'implements',
]);
const TYPE_DECLARATIONS = new Set(['TSInterfaceDeclaration', 'TSTypeAliasDeclaration', 'TSDeclareFunction']);

/** A property that holds children. A name there, as `b` in `a.b`, may be no variable. */
interface ChildKey {
  key: string;
  holdsVariables: boolean | 'if computed';
}

const childKeysByType = new Map<string, readonly ChildKey[]>();

/** Last first, as a stack needs them. */
function childKeysOf(type: string): readonly ChildKey[] {
  let keys = childKeysByType.get(type);
  if (!keys) {
    keys = (TYPE_DECLARATIONS.has(type) ? [] : (oxc().visitorKeys[type] ?? []))
      .filter((key) => !TYPE_KEYS.has(key))
      .map((key): ChildKey => {
        const isName = key === 'label' || key === 'imported' || key === 'exported';
        return { key, holdsVariables: key === 'property' || key === 'key' ? 'if computed' : !isName };
      })
      .reverse();
    childKeysByType.set(type, keys);
  }
  return keys;
}

type Linked = Node & { parent: Node };
type Children = Record<string, Linked | (Linked | null)[] | null | undefined>;

/** Every node of a program by type, and every variable name, from one walk that also links parents. */
export class TreeIndex {
  private readonly byType = new Map<string, { nodes: Node[]; keys: readonly ChildKey[] }>();
  private readonly byName = new Map<string, Identifier[]>();

  constructor(program: Node) {
    // An explicit stack, since generated code nests deeper than the call stack allows.
    const pending = [program];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const { type } = node;
      if (type === 'Identifier') {
        append(this.byName, node.name, node);
        continue;
      }
      let group = this.byType.get(type);
      if (!group) this.byType.set(type, (group = { nodes: [], keys: childKeysOf(type) }));
      group.nodes.push(node);
      for (const { key, holdsVariables } of group.keys) {
        const child = (node as unknown as Children)[key];
        if (!child) continue;
        if (Array.isArray(child)) {
          for (let i = child.length - 1; i >= 0; i--) {
            const item = child[i];
            if (!item) continue;
            item.parent = node;
            pending.push(item);
          }
        } else {
          child.parent = node;
          const isWalked = holdsVariables === 'if computed' ? (node as Member).computed : holdsVariables;
          if (isWalked || child.type !== 'Identifier') pending.push(child);
        }
      }
    }
  }

  /** In source order, outer nodes first. */
  all<Type extends Exclude<`${Node['type']}`, 'Identifier'>>(type: Type): readonly NodeOf<Type>[] {
    return (this.byType.get(type)?.nodes ?? []) as NodeOf<Type>[];
  }

  within<Type extends Exclude<`${Node['type']}`, 'Identifier'>>(outer: Node, type: Type): NodeOf<Type>[] {
    return nodesWithin(this.all(type), outer);
  }

  named(name: string): readonly Identifier[] {
    return this.byName.get(name) ?? [];
  }
}

/** The part of a list in source order that lies inside `outer`. */
export function nodesWithin<Found extends Node>(nodes: readonly Found[], outer: Node): Found[] {
  let low = 0;
  for (let high = nodes.length; low < high;) {
    const middle = (low + high) >> 1;
    if (nodes[middle]!.range[0] < outer.range[0]) low = middle + 1;
    else high = middle;
  }
  const found: Found[] = [];
  for (let node = nodes[low]; node && node.range[0] < outer.range[1]; node = nodes[++low]) {
    if (node.range[1] <= outer.range[1]) found.push(node);
  }
  return found;
}
