import type { Kind } from '../flow/value.js';

/** The little of TypeScript's compiler API that is needed, which is the same in every version and copy of it. */
export interface CompilerType {
  getSymbol(): { getName(): string } | undefined;
  getNonNullableType(): CompilerType;
  isUnion(): this is { types: CompilerType[] };
}

export interface CompilerChecker {
  typeToString(type: never): string;
  getBaseTypeOfLiteralType(type: never): CompilerType;
  isArrayType(type: never): boolean;
  isTupleType(type: never): boolean;
}

const KINDS_BY_NAME: Record<string, Kind> = { Map: 'map', ReadonlyMap: 'map', Set: 'set', ReadonlySet: 'set' };
const KINDS_OF_PRIMITIVES: Record<string, Kind> = { string: 'text', boolean: 'text', number: 'number' };

/** What a type says about the order of its values. None if it leaves that open. */
export function kindOfType(checker: CompilerChecker, declared: CompilerType): Kind | undefined {
  const type = checker.getBaseTypeOfLiteralType(declared.getNonNullableType() as never);
  if (checker.isArrayType(type as never) || checker.isTupleType(type as never)) return 'list';
  const name = type.getSymbol()?.getName();
  if (name !== undefined) return Object.hasOwn(KINDS_BY_NAME, name) ? KINDS_BY_NAME[name] : undefined;
  if (!type.isUnion()) return KINDS_OF_PRIMITIVES[checker.typeToString(type as never)];
  const [kind, ...others] = type.types.map((part) => kindOfType(checker, part));
  return others.every((other) => other === kind) ? kind : undefined;
}
