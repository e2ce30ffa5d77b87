import { findAncestor, type Identifier, type Node } from '../../syntax/ast.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';
import { NUMBER, TEXT, UNKNOWN, type Value } from './value.js';

/** Each JSDoc comment, by the offset of the code that follows it. */
const docsByTarget = perModule((module) => {
  const space = /\s*/y;
  const docs = module.comments.filter(({ value }) => value.startsWith('*') && value.includes('{'));
  return new Map(
    docs.map(({ value, range }) => {
      space.lastIndex = range[1];
      space.test(module.text);
      return [space.lastIndex, value];
    }),
  );
});

function docOf(module: SourceModule, node: Node): string | undefined {
  const docs = docsByTarget(module);
  if (docs.size === 0) return undefined;
  const statement = findAncestor(
    node,
    (outer) => docs.has(outer.range[0]) || /^(?:Block|Class)(?:Statement|Body)$/.test(outer.type),
  );
  return docs.get(node.range[0]) ?? (statement && docs.get(statement.range[0]));
}

function valueOfDocType(written: string): Value {
  const parts = written
    .replace(/^[?!]|=$/g, '')
    .split(/\s*\|\s*(?![^<(]*[>)])/)
    .filter((part) => !/^(?:undefined|null)$/.test(part));
  if (parts.every((part) => part === 'number')) return NUMBER;
  if (parts.every((part) => /^(?:string|number|boolean|["'].*["'])$/.test(part))) return TEXT;
  if (parts.every((part) => /\[\]$|^(?:Readonly)?Array\b|^\[/.test(part))) return { kind: 'list' };
  const [, collection] = /^(?:Readonly)?(Map|Set)(?:$|\.?<)/.exec(parts.length === 1 ? parts[0]! : '') ?? [];
  return collection ? { kind: collection === 'Map' ? 'map' : 'set' } : UNKNOWN;
}

/** What `@param {T} name` or `@type {T}` says of a name in a JavaScript file. */
export function documentedValue(module: SourceModule, id: Identifier, declaration: Node, isParameter: boolean): Value {
  const doc = docOf(module, declaration);
  const tags = [
    ...(doc?.matchAll(isParameter ? /@param\s*\{([^{}]+)\}\s*\[?([\w$.]+)/g : /@type\s*\{([^{}]+)\}/g) ?? []),
  ];
  const type = tags.find((tag) => (isParameter ? tag[2] === id.name : id.parent === declaration))?.[1];
  return type ? valueOfDocType(type.trim()) : UNKNOWN;
}
