import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { lockHash, lockKeys, lockValue, unlockHash, unlockKeys, unlockValue } from '../../dist/hash/index.js';

test('a key outside the allowed set cannot be read or added, until the keys are unlocked', () => {
  const options = lockKeys({ host: 'a' }, ['host', 'port']);
  expect(options.port).toBeUndefined();
  expect(() => options.prot).toThrow('Cannot read key "prot": this restricted object allows "host", "port"');
  expect(() => (options.prot = 1)).toThrow('Cannot add key "prot"');
  expect(() => Object.defineProperty(options, 'prot', { value: 1 })).toThrow('"prot"');
  expect(() => (options.__proto__ = { prot: 1 })).toThrow('"__proto__"');
  expect({ ...options }).toEqual({ host: 'a' });
  unlockKeys(options);
  options.prot = 1;
  expect(options).toEqual({ host: 'a', prot: 1 });
});

test('`in` and `delete` work, and leave the allowed set as it is', () => {
  const options = lockKeys({ host: 'a' });
  expect('other' in options).toBe(false);
  expect(delete options.host && delete options.other).toBe(true);
  expect([options.host, 'host' in options]).toEqual([undefined, false]);
  options.host = 'b';
  expect(() => options.other).toThrow('"other"');
});

test('values lock and unlock one by one, or all at once', () => {
  const point = lockValue({ x: 1, y: 2 }, 'x');
  point.y = 3;
  expect(() => (point.x = 5)).toThrow('Cannot change key "x": its value is locked');
  expect(() => delete point.x).toThrow('Cannot delete key "x"');
  unlockValue(point, 'x').x = 4;
  expect(lockHash(point)).toBe(point);
  expect(() => (point.y = 0)).toThrow('"y"');
  unlockHash(point).z = point.y++;
  expect(point).toEqual({ x: 4, y: 4, z: 3 });
});

test('a lock that does not fit is refused, and changes nothing', () => {
  const point = lockKeys({ x: 1, y: 2 });
  expect(() => lockKeys(point, ['x'])).toThrow('has key "y"');
  expect(() => lockValue(point, 'z')).toThrow('no such key');
  expect(() => lockKeys(new Map())).toThrow('A Map or a Set');
  expect(point.y).toBe(2);
});

test('await, inspection and serialisers see a plain object', async () => {
  const point = lockHash({ x: 1 });
  expect(await point).toBe(point);
  expect([inspect(point), JSON.stringify(point), `${point}`]).toEqual(['{ x: 1 }', '{"x":1}', '[object Object]']);
});
