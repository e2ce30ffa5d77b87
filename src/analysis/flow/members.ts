import { PROCESS_ENV } from '../../libraries/sources.js';
import { memberOfName } from '../../syntax/qualified-name.js';
import { bounded, NUMBER, UNKNOWN, type Value } from './value.js';

export function external(name: string): Value {
  return name === 'process.env' ? { kind: 'object', ambient: PROCESS_ENV } : { kind: 'unknown', name };
}

export function memberOf(owner: Value, name: string): Value {
  if (owner.name !== undefined) return external(memberOfName(owner.name, name));
  if (owner.kind === 'mock') return memberOfMock(owner, name);
  if (name === 'length' && (owner.kind === 'list' || owner.kind === 'text')) return NUMBER;
  const { member } = owner;
  return member ? bounded(() => member(name)) : UNKNOWN;
}

/** A mock is kept as the list of its calls: `mock.calls` in Vitest, Jest and node:test, `args` in Sinon. */
function memberOfMock(mock: Value, name: string): Value {
  const calls: Value = { kind: 'list', order: mock.order, item: mock.item };
  if (name === 'args') return calls;
  if (name === 'calls') return mock;
  return name === 'mock' ? { kind: 'object', member: (key) => (key === 'calls' ? calls : UNKNOWN) } : UNKNOWN;
}
