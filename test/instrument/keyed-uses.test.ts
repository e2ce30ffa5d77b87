import { expect, test } from 'vitest';
import { instrumentSource } from '../../dist/instrument/instrument-source.js';

const isByKey = (code) =>
  instrumentSource('/a.js', `const all = new Map(), set = new Set();\n${code}`, { root: '/' }).match(
    /"a\.js:2:\d+(~?)"/,
  )[1] === '~';

test.each([
  'for (const key in from) to[key] = from[key];',
  'for (const [key, value] of Object.entries(from)) { if (key === "id") continue; const text = String(value); all.set(key, text); }',
  'Object.keys(from).forEach((key) => Object.defineProperty(to, key, { get: () => from[key]() }));',
  'for (const key in from) define(to, key); function define(on, name) { Object.defineProperty(on, name, {}); }',
  'Object.fromEntries(Object.entries(from).filter(([, value]) => value).map(([key, value]) => [key, value + 1]));',
  'Object.keys(from).map((key) => from[key]).indexOf(x) !== -1;',
  'Object.values(from).includes(x);',
  'export const known = new Set(Object.values(from));',
  'for (const name of all.keys()) set.add(name);',
])('only by key: %s', (code) => expect(isByKey(code)).toBe(true));

test.each([
  'const names = Object.keys(from);',
  'for (const key in from) list.push(key);',
  'for (const key in from) to[key] = count++;',
  'for (const key in from) to[from[key]] = key;',
  'for (const key in from) { to[key] = 1; break; }',
  'for (const key in from) all.set(key, all.size);',
  'for (const key in from) to[key] = to[from[key].parent];',
  'for (const key in from) queue.add(key);',
  'for (const key in from) register(key);',
  'for (const key in from) last = key;',
  'for (const key in from) if (from[key]) throw key;',
  'function f() { for (const key in from) if (from[key]) return key; }',
  'for (const key in from) note(key); function note(name) { log += name; }',
  'Object.keys(from).forEach((key, index) => { to[key] = index; });',
  'Object.fromEntries(Object.entries(from).map(([key, value]) => [value, key]));',
  'Object.keys(from).indexOf(x) === 0;',
  '[...new Set(Object.values(from))];',
  'Object.keys(from).find((key) => from[key]);',
  'Object.keys(from).filter((key) => from[key])[0];',
])('in order: %s', (code) => expect(isByKey(code)).toBe(false));
