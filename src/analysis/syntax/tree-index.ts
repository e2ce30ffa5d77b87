import type { Identifier, Node, NodeOf } from './ast.js';
import { lazyPackage } from '../load-package.js';

const oxc = lazyPackage<typeof import('oxc-parser')>('oxc-parser');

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

function childKeys(type: string): readonly string[] {
  const all = TYPE_DECLARATIONS.has(type) ? [] : (oxc().visitorKeys[type] ?? []);
  return all.filter((key) => !TYPE_KEYS.has(key)).reverse();
}

function isPropertyName(parent: Node, key: string): boolean {
  if (key === 'label' || key === 'imported' || key === 'exported') return true;
  return (key === 'property' || key === 'key') && !(parent as { computed?: boolean }).computed;
}

/** oxc gives `start` and `end`. Making the pair here is cheaper than having it sent as JSON. */
function withRange(node: Node): Node {
  if (node.range) return node;
  const { start, end } = node as unknown as { start: number; end: number };
  (node as { range: Node['range'] }).range = [start, end];
  return node;
}

/** Every node of a program by type, and every variable name, from one walk that also links parents. */
export class TreeIndex {
  private readonly byType = new Map<string, { nodes: Node[]; keys: readonly string[] }>();
  private readonly byName = new Map<string, Identifier[]>();

  constructor(program: Node) {
    // An explicit stack, since generated code nests deeper than the call stack allows.
    const pending = [withRange(program)];
    const adopt = (child: Node | null | undefined, parent: Node, key: string): void => {
      if (!child) return;
      (withRange(child) as { parent: Node }).parent = parent;
      if (!isPropertyName(parent, key) || child.type !== 'Identifier') pending.push(child);
    };
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.type === 'Identifier') {
        append(this.byName, node.name, node);
        continue;
      }
      let group = this.byType.get(node.type);
      if (!group) this.byType.set(node.type, (group = { nodes: [], keys: childKeys(node.type) }));
      group.nodes.push(node);
      for (const key of group.keys) {
        const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
        if (!Array.isArray(child)) adopt(child, node, key);
        else for (let i = child.length - 1; i >= 0; i--) adopt(child[i], node, key);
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

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
