import { runInNewContext, runInThisContext } from 'node:vm';
import fc from 'fast-check';
import _ from 'lodash';
import { expect, test } from 'vitest';
import { parseModule } from '../../dist/syntax/parse.js';
import { instrument } from '../../dist/instrument/instrument.js';
import { siteIds } from '../../dist/instrument/site-ids.js';
import { uninstrument } from '../../dist/runtime/uninstrument.js';
import { createRuntime } from '../../dist/runtime/runtime.js';
import { Shuffler } from '../../dist/runtime/shuffler.js';

const ORDERS = ['by-key', 'mirrored', 'per-object'];

/** The body of a function as it runs plain, or instrumented under a pass. */
function compile(body, pass, evaluate = runInThisContext) {
  const source = `(function (__orderproof__, input) {${body}\n})`;
  const module = parseModule('a.js', source);
  const code = pass ? instrument(module, siteIds(module, '.')) : source;
  expect(code.split('\n')).toHaveLength(source.split('\n').length);
  const runtime =
    pass && createRuntime(new Shuffler({ lanes: { '': { trial: { ...pass, sites: 'all' } } } }, () => {}));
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
    'a chain that breaks after an optional call',
    `const key = 'f', made = (result) => ({ result, f() { return this.result }, b: { result, f() { return this.result } } });
    return [null, {}, { b: {} }, { f: 1 }, made(), made(null), made(new Set([1]))].map((a) => [() => a.f?.().forEach(() => {}), () => a?.f?.().keys().next(),
      () => a?.b.f?.().keys().next(), () => a?.[key]?.().keys().next(), () => a?.b?.f?.().size.keys()]
      .map((f) => { try { return f() } catch (e) { return e.name } }))`,
  ],
  [
    'an optional call of a private or inherited method',
    `class A { f() {} } class B extends A { #f() {} #none; tries = [() => this.#f?.().keys(), () => this.#none?.().keys(), () => super.f?.().keys(), () => super.g?.().keys()] }
    return new B().tries.map((f) => { try { return f() } catch (e) { return e.name } })`,
  ],
  [
    'a sorted build in an optional chain',
    `const names = ['c', 'a', 'b'], none = input && names;
    return [Object.keys(names?.sort().reduce((o, k) => ({ ...o, [k]: 1 }), {})), none?.sort().reduce((o, k) => ({ ...o, [k]: 1 }), {}).a]`,
  ],
  [
    'this, for a method that only may be a built-in or a listing',
    `const require = () => ({ own: 'fs', readdirSync() { return [this.own] } }), fs = require('fs');
    const tools = { own: 'tools', keys: input ? Object.keys : function () { return [this.own] } };
    return [tools.keys({ a: 1, b: 2 }), fs.readdirSync('.')]`,
  ],
  [
    'the order of evaluation',
    `const log = [], see = (name, value) => (log.push(name), value), query = Object.assign(() => log.push('call'), { mock: {} });
    see('db', { get query() { return see('method', query) } }).query(see('text', 'select a from b'));
    see('map', new Map([[1, 1], [2, 2]])).forEach(see('callback', () => {}), see('self'));
    see('owner', { get f() { return see('f', () => see('result', [])) } }).f?.(see('argument')).forEach(see('last', () => {}));
    return log`,
  ],
  [
    "a callback for the forEach of an object's member",
    `const handler = async (a, b) => {}, app = { store: { forEach: (given) => given === handler, map: (given) => [given.name, given.length] } };
    return [app.store.forEach(handler), app?.store.map(handler)]`,
  ],
  [
    'a pattern at the start of a statement or a body',
    `let a, b; const s = new Set([1]), take = () => [a] = s; take();\n[b] = s, a++; return [a, b]`,
  ],
  [
    'a proxy that throws at names it does not know',
    `const strict = (o) => new Proxy(o, { get(o, key) { if (key in o) return o[key]; throw new Error(String(key)) } });
    const api = strict({ select: () => api, all: () => 1, toArray: () => 2 }); return [api.select().all(), api.toArray()]`,
  ],
  [
    'a client that chains',
    `const batch = new (class Commander { sent = []; sendCommand() {} hgetall(key) { this.sent.push(key); return this } })();
    return [batch.hgetall('a').hgetall('b') === batch, Object.entries(batch).length]`,
  ],
  [
    'lazy and cancellable results',
    `let started = 0; class Lazy extends Promise { then() { started++ } } class Lazier extends Lazy {}
    const lazy = new Lazier(() => {}), cancellable = Object.assign(Promise.resolve(), { cancel() {} }), db = { query: (sql, result) => result };
    return [db.query('select a from b', lazy) === lazy, db.query('select a from b', cancellable) === cancellable, started]`,
  ],
  [
    'an endless cursor',
    `const log = [], statement = new (class Statement { source = 'select a from b'; *iterate() { try { log.push('start'); for (;;) yield 1 } finally { log.push('closed') } } })();
    const rows = statement.iterate(); log.push('made'); for (const row of rows) break; return [log, rows.next()]`,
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

test('a Set with an async iterator of its own is read through that', async () => {
  const body = `class Queue extends Set { async *[Symbol.asyncIterator]() { yield 'own' } }
    return (async () => { for await (const item of new Queue([1, 2])) return item })()`;
  expect(await compile(body, { seed: 1, order: 'by-key' })()).toBe('own');
});

test('a Set is shuffled after an optional call', () => {
  const body = `const a = { b: { f: () => new Set(['x', 'y']) } }; return [...a.b.f?.().keys(), ...a?.b.f?.().keys()].join('')`;
  expect(['by-key', 'mirrored'].map((order) => compile(body, { seed: 1, order })()).sort()).toEqual(['xyxy', 'yxyx']);
});

test('a decorator keeps the form that its grammar asks for', () => {
  const module = parseModule('a.js', `class A { @http.delete('/') @http.all('/') @db.select() remove() {} }`);
  expect(instrument(module, siteIds(module, '.'))).toBe(module.text);
});

test.each([
  '(o) => Object.keys(o).map((key) => [...o[key]])',
  'async function (a, m) { for (const k in a) await (a[k] || m).forEach(async (x) => x); await Promise.all([a.all(), await m, 1]); await Promise.all([m?.x, a.query("select a from b")]) }',
  '(a) => [a?.b.keys(), a?.b["keys"](), a?.b.f?.().values(), (a?.b).keys(), a?.b?.keys(), new Map(a).keys(), JSON.stringify({ a, b: 1 })]',
  'function () { const s = new Set(); s.add(1); const { s: [first] } = { s }; s.delete(first); return require("fs").readdirSync(".") }',
  'class { #all; *each() { yield* this.#all } }',
])('the text of a function comes back as it was written: %s', (source) => {
  const module = parseModule('a.js', `(${source})`);
  const code = instrument(module, siteIds(module, '.'), {}, { handOvers: true }).slice(1, -1);
  expect(code).not.toBe(source);
  expect(uninstrument(code)).toBe(source);
});

test('the text of a compiled method gets back the parentheses that it needs', () => {
  expect(uninstrument(`get all() { return __orderproof__.view('a', 'keys', this.#a || b).keys(); }`)).toBe(
    'get all() { return (this.#a || b).keys(); }',
  );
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
