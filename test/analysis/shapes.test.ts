import { test } from 'vitest';
import { expectMarkedFindings } from '../support/lint.js';

test.each([
  [
    'every assertion style',
    `import { expect as check } from '@playwright/test';
     import chai, { assert as verify } from 'chai';
     import { deepStrictEqual as same } from 'node:assert';
     import tape from 'tape';
     const keys = Object.keys(o);
     check.soft(keys).toEqual(['a', 'b']); // <-
     expect(keys).withContext('why').toEqual(['a', 'b']); // <-
     await expect(Promise.resolve(keys)).resolves.toStrictEqual(['a', 'b']); // <-
     chai.expect(keys).to.be.an('array').that.deep.equals(['a', 'b']); // <-
     keys.should.eql(['a', 'b']); // <-
     verify.sameOrderedMembers(keys, ['a', 'b']); // <-
     same(['a', 'b'], keys); // <-
     tape('x', (tester) => tester.deepEqual(keys, ['a', 'b'])); // <-
     t.strictSame(keys, ['a', 'b']); // <-
     t.is(keys.join(), 'a,b'); // <-
     t.snapshot(keys); // <-
     expect(keys).toEqual(jasmine.arrayWithExactContents(['a', 'b']));
     keys.should.have.members(['a', 'b']);
     verify.sameMembers(keys, ['a', 'b']);
     diff.deepEqual(keys, ['a', 'b']);`,
  ],
  [
    'objects inside a key, pools, callbacks, and a log ahead of a sort',
    `import fs from 'node:fs';
     import pLimit from 'p-limit';
     const fetchOnce = (url, params) => cache.get(JSON.stringify({ url, params })); // <-
     const page = (url, size) => cache.get(JSON.stringify([url, size]));
     const holds = (list, item) => list.map((other) => JSON.stringify(other)).includes(JSON.stringify(item)); // <-
     const some = pLimit(3), one = pLimit(1), pooled = [], queued = [], read = [];
     await Promise.all(ids.map((id) => some(async () => pooled.push(await get(id)))));
     await Promise.all(ids.map((id) => one(async () => queued.push(await get(id)))));
     ids.forEach((id) => fs.readFile(id, (error, text) => read.push(text)));
     fs.writeFileSync('a', pooled.join()); // <-
     fs.writeFileSync('b', queued.join());
     export const save = () => fs.writeFileSync('c', read.join()); // <-
     const names = fs.readdirSync('.').filter((name) => console.warn(name) ?? true); // <-
     names.sort();`,
  ],
  [
    'directories, globs, the environment and lodash',
    `import fs, { promises } from 'fs';
     import { opendir } from 'node:fs/promises';
     import fg from 'fast-glob';
     import _ from 'lodash';
     const walk = (dir) => fs.readdirSync(dir).flatMap((name) => (isDir(name) ? walk(name) : name));
     expect(walk('.')).toEqual(['a', 'b']); // <-
     expect(await promises.readdir('.')).toEqual(['a', 'b']); // <-
     fs.readdir('.', (error, names) => use(names[0])); // <-
     const seen = [];
     for await (const entry of await opendir('.')) { seen.push(entry.name); }
     expect(seen).toEqual(['a', 'b']); // <-
     use(fg.sync('*')[0]); // <-
     use(Object.keys(process.env)[0]); // <-
     use(_.first(_.values(o))); // <-
     const record = { a: 1, b: 2 }, found = [], cells = Object.values(other);
     _.filter(record, (value) => found.push(value));
     use(found[0]); // <-
     use(_.map(record, (value, key) => value + cells[key]));
     use(_.sortBy(_.values(o))[0], (await fg('*')).sort()[0]);`,
  ],
  [
    'concurrent work, also inside a helper',
    `const sizes = new Map(), log = [], started = [], inTurn = [], placed = [], chained = [];
     async function record(name) { sizes.set(name, await measure(name)); }
     async function note(name, into) { await measure(name); into.push(name); }
     await Promise.all(names.map(record));
     await Promise.all([note('a', log), note('b', log)]);
     await Promise.all(names.map((name) => measure(name).then((size) => chained.push(size))));
     await Promise.all(names.map(async (name, i) => { started.push(name); placed[i] = await measure(name); }));
     for (const name of names) await note(name, inTurn);
     createHash('md5').update([...sizes.keys()].join()); // <-
     expect(log).toEqual(['a', 'b']); // <-
     expect(chained).toEqual([1, 2]); // <-
     expect([started, inTurn, placed]).toEqual([['a', 'b'], ['a', 'b'], [1, 2]]);`,
  ],
  [
    'a list that is sorted only after a filter that logs',
    `import { readdirSync } from 'fs';
     const log = [];
     const kept = readdirSync('.').filter((name) => { log.push(name); return true; }).sort();
     expect(log).toEqual(['a', 'b']); // <-
     expect(kept).toEqual(['a', 'b']);`,
  ],
  [
    "a star import's keys as route precedence",
    `import * as routes from 'routes';
     export const match = (path) => Object.values(routes).find((route) => route.test(path)); // <-
     export const named = (name) => Object.values(routes).find((route) => route.name === name);`,
  ],
  [
    'a glob as plugin order, and other sequences that count',
    `import fs from 'node:fs/promises';
     const names = await fs.readdir('plugins'), routes = [], out = createWriteStream('index');
     for (const name of names) app.use(load(name)); // <-
     for (const name of names) out.write(name); // <-
     for (const name of names) routes.push({ id: routes.length, name }); // <-
     use(Object.assign({}, ...names.map(load))); // <-
     use(names.find((name) => extname(name) === '.json')); // <-
     names.filter((name) => { console.warn(name); return true; }).sort(); // <-
     const hit = names.find((name) => name.endsWith('.json'));
     if (hit && names.findIndex(isOld) !== -1) console.log('found one');`,
  ],
  [
    'keys that are made by a callback, and a home-made canonical form',
    `const cache = new Map();
     const memo = (...args) => cache.get(JSON.stringify(args)); // <-
     use(new Set(rows.map((row) => JSON.stringify(row)))); // <-
     use(isEqual(Object.keys(a), Object.keys(b))); // <-
     function text(v) { return typeof v === 'object' ? Object.keys(v).sort().map((k) => k + text(v[k])).join() : JSON.stringify(v); }
     use(text(a) === text(b));`,
  ],
  [
    'assertions on a part of a value',
    `const report = { names: Object.keys(o) };
     expect(report).toHaveProperty('names', ['a', 'b']); // <-
     expect(report).toHaveProperty('names.0', 'a'); // <-
     expect(report).to.deep.include({ names: ['a', 'b'] }); // <-
     expect([report]).toContainEqual({ names: ['a', 'b'] }); // <-
     expect(report.names.indexOf('a')).toBe(0); // <-
     expect(report.names.join('&')).toMatch(/^a&b$/); // <-
     expect(report.names.indexOf('a')).not.toBe(-1);
     expect(report).toHaveProperty('names.length', 2);`,
  ],
  [
    'a home-made unordered helper',
    `const sameItems = (a, b) => expect([...a].sort()).toEqual(b); // <-
     sameItems([{ id: 2 }, { id: 1 }], other);`,
  ],
  [
    'text that only looks like an identity',
    `const cache = new Map();
     export const quoted = (fileName) => cache.get(JSON.stringify(fileName));
     export const listed = (ids: number[]) => cache.get(JSON.stringify(ids));
     /** @param {string} input */
     export function documented(input) { return cache.get(JSON.stringify(input)); }
     export const fetched = (query) => http.get(JSON.stringify(query));
     export function changed(state, step) { const before = JSON.stringify(state); step(); return JSON.stringify(state) !== before; }
     export function isBare(o, wraps) { const parts = Object.keys(o), bare = parts.join(); return (wraps ? parts.join(' ') : bare) === bare; }
     const keyOf = (query) => JSON.stringify(query);
     const namesOf = (o) => Object.keys(o).join();
     export const same = (a, b) => namesOf(a) === namesOf(b); // <-
     export const memo = (query) => store[keyOf(query)]; // <-`,
  ],
])('%s', async (_, source) => {
  await expectMarkedFindings(source);
});

test("a project's own sources, sorts and assertions", async () => {
  const settings = {
    unorderedSources: ['bucket.list'],
    orderingFunctions: ['arrange'],
    assertionHelpers: ['expectSame'],
  };
  await expectMarkedFindings({
    'orderproof.config.json': JSON.stringify({ settings }),
    'a.test.js': `expectSame(await this.bucket.list(), ['a', 'b']); // <-
      const keys = Object.keys(o);
      arrange(keys);
      expectSame(keys, ['a', 'b']);`,
  });
});

test('eslint-disable comments hold in the CLI as in ESLint', async () => {
  await expectMarkedFindings(`
    // eslint-disable-next-line orderproof/no-positional-access -- any will do
    Object.keys(o)[0];
    Object.keys(o)[0]; // eslint-disable-line
    /* eslint-disable orderproof/no-positional-access */
    Object.keys(o)[0];
    expect(Object.keys(o)).toEqual(['a', 'b']); // <-
    /* eslint-enable */
    Object.keys(o)[0]; // <-`);
});
