import { GLOBALS } from '../../libraries/databases/neighbours.js';
import { PROCESS_ENV } from '../../libraries/sources.js';
import { memberOfName } from '../../syntax/qualified-name.js';
import { bounded, NUMBER, UNKNOWN, type Value } from './value.js';

export function external(name: string): Value {
  return name === 'process.env' ? { kind: 'object', ambient: PROCESS_ENV } : { kind: 'unknown', name };
}

/** The specifier of the package that a value comes out of. None for the project's own, and for most globals. */
export function packageOf({ from, name }: Value): string | undefined {
  if (from !== undefined || name === undefined) return from;
  const colon = name.lastIndexOf(':');
  if (colon < 0) return GLOBALS.get(name.split('.', 1)[0]!);
  return /^@?\w/.test(name) ? name.slice(0, colon) : undefined;
}

/** What a call, a `new` or a property of a value gives, where only its package is known. */
export function outOf(value: Value): Value {
  const from = packageOf(value);
  return from === undefined ? UNKNOWN : { kind: 'unknown', from };
}

export function memberOf(owner: Value, name: string): Value {
  if (owner.name !== undefined) return external(memberOfName(owner.name, name));
  if (owner.kind === 'mock') return memberOfMock(owner, name);
  if (name === 'length' && (owner.kind === 'list' || owner.kind === 'text')) return NUMBER;
  const { member } = owner;
  const value = member ? bounded(() => member(name)) : UNKNOWN;
  return value === UNKNOWN ? outOf(owner) : value;
}

/** A mock is kept as the list of its calls: `mock.calls` in Vitest, Jest and node:test, `args` in Sinon. */
function memberOfMock(mock: Value, name: string): Value {
  const calls: Value = { kind: 'list', order: mock.order, item: mock.item };
  if (name === 'args') return calls;
  if (name === 'calls') return mock;
  return name === 'mock' ? { kind: 'object', member: (key) => (key === 'calls' ? calls : UNKNOWN) } : UNKNOWN;
}
