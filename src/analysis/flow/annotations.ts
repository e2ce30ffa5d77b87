import { keyName, numberOf, type Node, type TSESTree } from '../../syntax/ast.js';
import { importOf, moduleName } from '../../syntax/qualified-name.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';
import { external, outOf } from './members.js';
import { anyOf, itemOf, lazy, NUMBER, TEXT, tuple, UNKNOWN, type Kind, type Value } from './value.js';

/** Generic types by name: the kind they stand for, and which of their arguments is the item. */
const CONTAINERS = new Map<string, [Kind, number]>([
  ['Map', ['map', 1]],
  ['ReadonlyMap', ['map', 1]],
  ['Set', ['set', 0]],
  ['ReadonlySet', ['set', 0]],
  ['Array', ['list', 0]],
  ['ReadonlyArray', ['list', 0]],
  ['Record', ['object', 1]],
]);
const TRANSPARENT = new Set(['Promise', 'Readonly', 'Partial', 'Required', 'NonNullable', 'Awaited']);
const MAX_ALIAS_HOPS = 8;

const localTypes = perModule((module) => {
  const aliases = module.index
    .all('TSTypeAliasDeclaration')
    .map((node) => [node.id.name, node.typeAnnotation] as const);
  const interfaces = module.index.all('TSInterfaceDeclaration').map((node) => [node.id.name, node] as const);
  return new Map<string, Node>([...aliases, ...interfaces]);
});

/** Fills what the flow does not know of a value from its written type. */
export function annotated(frame: Frame, value: Value, annotation: Node | null | undefined): Value {
  if (!annotation || value.name !== undefined) return value;
  const declared = valueOfType(frame.module, annotation, 0);
  if (declared === UNKNOWN) return value;
  if (declared.from) return value.kind === 'unknown' ? { ...value, from: declared.from } : value;
  if (value.kind === 'unknown') return { ...declared, identity: value.identity, chosen: value.chosen };
  if (value.kind !== declared.kind) return value;
  const known = (found: Value, written: () => Value): Value => (found.kind === 'unknown' ? written() : found);
  return {
    ...value,
    key: declared.key ?? value.key,
    single: value.single || (declared.single && !value.literal),
    item: lazy(() => known(itemOf(value), () => itemOf(declared))),
    member: (name) => known(value.member?.(name) ?? UNKNOWN, () => declared.member?.(name) ?? UNKNOWN),
  };
}

/** What `new Map<K, V>()` says of its keys and values. */
export const typeArgument = (frame: Frame, type: Node | undefined): (() => Value) | undefined =>
  type && lazy(() => valueOfType(frame.module, type, 0));

function valueOfType(module: SourceModule, type: Node | null | undefined, hops: number): Value {
  const later = (inner: Node | undefined): (() => Value) => lazy(() => valueOfType(module, inner, 0));
  switch (type?.type) {
    case 'TSTypeAnnotation':
    case 'TSTypeOperator':
      return 'operator' in type && type.operator !== 'readonly'
        ? UNKNOWN
        : valueOfType(module, type.typeAnnotation, hops);
    case 'TSStringKeyword':
    case 'TSBooleanKeyword':
      return TEXT;
    case 'TSLiteralType':
      return numberOf(type.literal) === undefined ? TEXT : NUMBER;
    case 'TSObjectKeyword':
      return { kind: 'object' };
    case 'TSNumberKeyword':
      return NUMBER;
    case 'TSArrayType':
      return { kind: 'list', item: later(type.elementType) };
    case 'TSTupleType':
      return tuple(type.elementTypes.map(later));
    case 'TSTypeLiteral':
      return objectType(module, type.members);
    case 'TSFunctionType':
      return { kind: 'unknown', parameters: type.params };
    case 'TSInterfaceDeclaration':
      return { ...objectType(module, type.body.body), ...(type.extends.length > 0 && { single: false }) };
    case 'TSUnionType': {
      const present = type.types.filter((part) => part.type !== 'TSUndefinedKeyword' && part.type !== 'TSNullKeyword');
      const [first = UNKNOWN, ...others] = present.map((part) => valueOfType(module, part, hops + 1));
      const isScalar = (value: Value): boolean => value === TEXT || value === NUMBER;
      if (!others.every((other) => other.kind === first.kind || (isScalar(other) && isScalar(first)))) return UNKNOWN;
      return first.single && !others.every((other) => other.single) ? { ...first, single: false } : first;
    }
    case 'TSTypeReference': {
      const name = type.typeName.type === 'Identifier' ? type.typeName.name : '';
      const parameters = type.typeArguments?.params ?? [];
      const local = localTypes(module).get(name);
      if (local) return hops < MAX_ALIAS_HOPS ? valueOfType(module, local, hops + 1) : UNKNOWN;
      if (TRANSPARENT.has(name)) return valueOfType(module, parameters[0], hops);
      const container = module.bindings.topLevel(name) ? undefined : CONTAINERS.get(name);
      return container
        ? { kind: container[0], key: later(parameters[0]), item: later(parameters[container[1]]) }
        : importedType(module, name === 'ReturnType' ? parameters[0] : type.typeName);
    }
    default:
      return UNKNOWN;
  }
}

/** Of `Pool`, `pg.Pool` and `typeof load` only the package is known. */
function importedType(module: SourceModule, name: Node | undefined): Value {
  if (name?.type === 'TSTypeQuery') return importedType(module, name.exprName);
  if (name?.type === 'TSQualifiedName') return importedType(module, name.left);
  if (name?.type !== 'Identifier') return UNKNOWN;
  const binding = module.bindings.topLevel(name.name);
  const imported = binding && importOf(binding);
  return outOf(external(imported ? moduleName(imported.specifier) : name.name));
}

const typeOfParameter = (module: SourceModule, parameter: Node | undefined): Value =>
  parameter?.type === 'Identifier' ? valueOfType(module, parameter.typeAnnotation, 0) : UNKNOWN;

function objectType(module: SourceModule, members: readonly TSESTree.TypeElement[]): Value {
  const typed = members.filter((member) => member.type === 'TSPropertySignature' || member.type === 'TSIndexSignature');
  const properties = typed.filter((member) => member.type === 'TSPropertySignature');
  const only = members.length === 1 ? members[0] : undefined;
  return {
    kind: 'object',
    single: only?.type === 'TSPropertySignature',
    names: properties.flatMap((property) => keyName(property) ?? []),
    key: only?.type === 'TSIndexSignature' ? () => typeOfParameter(module, only.parameters[0]) : undefined,
    item: anyOf(typed.map((member) => () => valueOfType(module, member.typeAnnotation, 0))),
    member(name) {
      const found = members.find((member) => 'key' in member && keyName(member) === name);
      if (found?.type === 'TSMethodSignature') return { kind: 'unknown', parameters: found.params };
      return found?.type === 'TSPropertySignature' ? valueOfType(module, found.typeAnnotation, 0) : UNKNOWN;
    },
  };
}
