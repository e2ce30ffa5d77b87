import { runInNewContext, runInThisContext } from 'node:vm';
import fc from 'fast-check';
import _ from 'lodash';
import { expect, test } from 'vitest';
import { parseModule } from '../../dist/analysis/syntax/parse.js';
import { instrument } from '../../dist/shuffle/instrument/instrument.js';
import { siteIds } from '../../dist/shuffle/instrument/site-ids.js';
import { createRuntime } from '../../dist/shuffle/runtime/runtime.js';
import { Shuffler } from '../../dist/shuffle/runtime/shuffler.js';

const ORDERS = ['by-key', 'mirrored', 'per-object'];

/** The body of a function as it runs plain, or instrumented under a pass. */
function compile(body, pass, evaluate = runInThisContext) {
  const source = `(function (__orderproof__, input) {${body}\n})`;
  const module = parseModule('a.js', source);
  const code = pass ? instrument(module, siteIds(module, '.')) : source;
  expect(code.split('\n')).toHaveLength(source.split('\n').length);
  const runtime = pass && createRuntime(new Shuffler({ ...pass, switches: { '': 'all' } }, () => {}));
  return (input) => evaluate(code)(runtime, input);
}

const pass = fc.record({ seed: fc.integer({ min: 1 }), order: fc.constantFrom(...ORDERS) });
const keys = fc.uniqueArray(fc.oneof(fc.stringMatching(/^[a-e]{1,2}$/), fc.constantFrom('0', '7', '10')), {
  maxLength: 7,
});

test('every way to enumerate one object agrees, and is an order that some filling gives', () => {
  const body = `const o = Object.fromEntries(input.map((key) => [key, key]));
    const forIn = []; for (const key in o) forIn.push(key);
    const text = []; JSON.stringify(o, (key, value) => (key && text.push(key), value));
    const { keys } = Object, shimmed = Object.keys || function () {}, tools = { ownValues: Object.values };
    return [Object.keys(o), keys(o), shimmed(o), tools.ownValues(o), (0, Object.keys)(o), Object.keys.call(null, o), [o].map(Object.keys)[0], Object.values(o), Object.entries(o).map((entry) => entry[0]),
      Object.getOwnPropertyNames(o), Reflect.ownKeys(o), forIn, text];`;
  fc.assert(
    fc.property(pass, keys, (given, input) => {
      const [first, ...others] = compile(body, given)(input);
      expect(first.toSorted()).toEqual(input.toSorted());
      // @ordered: only a legal order survives a real object
      expect(Object.keys(Object.fromEntries(first.map((key) => [key, 0])))).toEqual(first);
      for (const other of others) expect(other).toEqual(first);
    }),
    { seed: 8, numRuns: 200 },
  );
});

test('lodash walks an object in the order of its keys, and hands out the object itself', () => {
  const body = `const { names } = input, o = Object.fromEntries(names.map((key) => [key, key]));
    const seen = [], returned = lodash.forOwn(o, (value, key, whole) => void seen.push(whole === o && value));
    return [Object.keys(o), returned === o && seen, lodash.map(o), lodash.reduce(o, (all, value) => [...all, value], [])];`;
  const source = `const require = () => input._, lodash = require('lodash');${body}`;
  fc.assert(
    fc.property(pass, keys, (given, names) => {
      const [first, ...others] = compile(source, given)({ _, names });
      for (const other of others) expect(other).toEqual(first);
    }),
    { seed: 12, numRuns: 100 },
  );
});

test.each(['Map', 'Set'])('every way to iterate one %s agrees', (kind) => {
  const body = `const c = new ${kind}(); for (const key of input) c.add ? c.add(key) : c.set(key, key);
    const key = (item) => (Array.isArray(item) ? item[0] : item), each = [], byHand = [], holder = { c };
    c.forEach((value) => each.push(value));
    for (let it = c.values(), step = it.next(); !step.done; step = it.next()) byHand.push(step.value);
    const [...rest] = c;
    function* all() { yield* c; }
    return [[...c], Array.from(c), [...c.keys()], [...c.entries()], [...holder?.c.keys()], [...c[Symbol.iterator]()], each, byHand, rest, [...all()]].map((list) => list.map(key));`;
  fc.assert(
    fc.property(pass, keys, (given, input) => {
      const [first, ...others] = compile(body, given)(input);
      expect(first.toSorted()).toEqual(input.toSorted());
      for (const other of others) expect(other).toEqual(first);
    }),
    { seed: 9, numRuns: 200 },
  );
});

test('a Set agrees with itself wherever a pattern takes it apart', () => {
  const body = `const c = new Set(); for (const key of input) c.add(key);
    const { inner: [...inObject] } = { inner: c }, [, [...inArray]] = [0, c], { none: [...byDefault] = c } = {};
    let inLoop, assigned; for (const [...all] of [c]) inLoop = all;
    const same = ([...assigned] = c) === c;
    function named([...all]) { return all; }
    return [[...c], inObject, inArray, byDefault, inLoop, same && assigned, named(c), [c].map(([...all]) => all)[0]];`;
  fc.assert(
    fc.property(pass, keys, (given, input) => {
      const [first, ...others] = compile(body, given)(input);
      for (const other of others) expect(other).toEqual(first);
    }),
    { seed: 13, numRuns: 100 },
  );
});

test('a Map that changes while it is walked acts as one that was filled in the shuffled order', () => {
  const body = `const map = new Map(); for (const key of input.keys) map.set(key, 0);
    const order = [...map.keys()], seen = [];
    for (const [key, value] of map) {
      for (const [verb, other] of input.steps[seen.length] ?? []) verb === 'set' ? map.set(other, seen.length) : verb === 'delete' ? map.delete(other) : map.clear();
      seen.push([key, value]);
    }
    return { order, seen };`;
  const step = fc.tuple(fc.constantFrom('set', 'set', 'delete', 'delete', 'clear'), fc.constantFrom(...'abcdef'));
  fc.assert(
    fc.property(
      pass,
      fc.shuffledSubarray([...'abcde']),
      fc.array(fc.array(step, { maxLength: 3 }), { maxLength: 5 }),
      (given, input, steps) => {
        const shuffled = compile(body, given)({ keys: input, steps });
        expect(shuffled).toEqual(compile(body)({ keys: shuffled.order, steps }));
      },
    ),
    { seed: 10, numRuns: 500 },
  );
});

test('JSON.stringify keeps every value, and seed 0 keeps the text', () => {
  const body = 'return JSON.stringify(input, null, 1);';
  fc.assert(
    fc.property(pass, fc.jsonValue(), (given, input) => {
      expect(JSON.parse(compile(body, given)(input))).toEqual(JSON.parse(JSON.stringify(input)));
      // @ordered: seed 0 keeps the written order
      expect(compile(body, { ...given, seed: 0 })(input)).toBe(JSON.stringify(input, null, 1));
    }),
    { seed: 11, numRuns: 200 },
  );
});

test.each([
  [
    'labels and deletion in for…in',
    `const o = { a: 1, b: 2, c: 3 }; let n = 0; out: for (const k in o) { n++; for (const j in o) delete o[j]; continue out } return n`,
  ],
  [
    'inherited keys',
    `const o = Object.create({ z: 1 }); o.a = o.b = 1; const all = []; for (const k in o) all.push(k); return all.at(-1)`,
  ],
  ['no semicolons', `let a = [1]\nconst s = new Set(a)\n;[a] = s\ns.forEach(() => a++)\nreturn[...s].concat(a)`],
  [
    'sequences and optional chains',
    `let n = 0; const m = null; (n++, [1]).forEach(() => n++); return [n, m?.x.keys().next(), m?.keys(), m?.x['forEach'](n++), n]`,
  ],
  [
    'a chain that breaks after its ?.',
    `return [{}, null, { b: [1] }].map((a) => [() => a?.b.forEach(() => {}), () => a?.b?.c.keys(), () => (() => a)?.().b.keys().next()]
      .map((f) => { try { return f() } catch (e) { return String(e) } }))`,
  ],
  [
    'an alias that is no built-in after all',
    `const sorted = (o) => ['a', 'b', 'c'], keys = input ? Object.keys : sorted; return keys({ a: 1, b: 2, c: 3 })`,
  ],
  [
    "a callback for an object's own forEach",
    `const handler = async (a, b) => {}, store = { forEach: (given) => given === handler }; return store.forEach(handler)`,
  ],
  [
    'this',
    `const o = { n: 1, keys() { return this.n } }, seen = []; new Set([1, 2]).forEach(function (v, k, s) { seen.push(this.n + s.size) }, o); return [o.keys(), seen]`,
  ],
  [
    'getters, once each',
    `let n = 0; const o = { get a() { return ++n }, get b() { return this.c }, c: 1 }; Object.values(o); JSON.stringify(o); return n`,
  ],
  [
    'toJSON and replacers',
    `const o = { a: { toJSON: (k) => k }, b: Object.freeze({ c: new Date(0), d: Object(1) }) }; return JSON.parse(String(JSON.stringify(o, function (k, v) { return k === 'a' ? [this === o, v] : v })))`,
  ],
  [
    'errors',
    `const o = { a: 1 }; o.o = o; return [() => JSON.stringify(o), () => Object.keys(null), () => [...1], () => new Set([1, 2]).forEach()].map((f) => { try { f() } catch (e) { return e.name } })`,
  ],
  [
    'a pattern that gets other things than a Set too',
    `function one([only] = 'z') { return only } return [one.length, one(new Set([1])), one('ab'), one([2]), one()]`,
  ],
  [
    'subclasses',
    `class Sorted extends Set { *[Symbol.iterator]() { yield* [...super.values()].reverse() } } return [...new Sorted([1, 2, 3])]`,
  ],
  [
    'arrays and strings',
    `const all = []; for (const i in 'abc') all.push(i); return [all, Object.entries(['x', 'y']), [...['x', 'y'].keys()]]`,
  ],
  [
    'sorted builds',
    `const o = {}; for (const k of ['c', 'a', 'b'].sort()) o[k] = 1; return [Object.keys(o), JSON.stringify(o), [...new Map(Object.entries({ b: 1, a: 1, c: 1 }).sort()).keys()]]`,
  ],
  ['literals and repeats', `return [JSON.stringify({ b: 1, a: { d: 1, c: 1 } }), [...new Set([3, 1, 2, 1])]]`],
  [
    'eviction',
    `const m = new Map([[1, 1], [2, 2], [3, 3]]); m.delete(m.keys().next().value); for (const k of m.keys()) { m.delete(k); break } return m.has(3)`,
  ],
  [
    '@ordered',
    `// @ordered: why\nconst o = { b: 1, a: 1, c: 1 };\nconst p = { b: 1, a: 1, c: 1 };\nconst own = Object.keys(p); // @ordered: why\nreturn [Object.keys(o), own]`,
  ],
  [
    'a polluted prototype',
    `Object.prototype.get = Object.prototype.value = 1; try { let n = 0; for (const k in { a: 1, b: 2 }) n++; return [n, [...new Map([[1, 1], [2, 2]])].length] } finally { delete Object.prototype.get; delete Object.prototype.value }`,
  ],
])('instrumented code keeps its meaning: %s', (_, body) => {
  for (const order of ORDERS) expect(compile(body, { seed: 1, order })()).toEqual(compile(body)());
});

test('a literal that a function inside JSON.stringify enumerates is shuffled', () => {
  const body = 'const names = (o) => Object.keys(o); return JSON.stringify(names({ a: 1, b: 2 }));';
  const texts = ['by-key', 'mirrored'].map((order) => compile(body, { seed: 1, order })());
  expect(texts.sort()).toEqual(['["a","b"]', '["b","a"]']);
});

test('results belong to the realm that asked', () => {
  const body = `const o = { a: 1, b: 2 }; return [Object.values(o), Object.entries(o)[0], [...new Map([[1, 1], [2, 2]])][0]].every((list) => list instanceof Array)`;
  for (const order of ORDERS) expect(compile(body, { seed: 1, order }, runInNewContext)()).toBe(true);
});

test('only the third order makes equal objects differ', () => {
  const body = 'const make = () => ({ a: 1, b: 2 }); return Object.keys(make())[0] === Object.keys(make())[0]';
  expect(ORDERS.map((order) => compile(body, { seed: 1, order })())).toEqual([true, true, false]);
});
