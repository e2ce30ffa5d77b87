import { expect, test } from 'vitest';
import { evidenceAtOrigin, evidenceInTest, evidenceInTitles, originAt } from '../../dist/analysis/meant/index.js';
import { FileAnalysis } from '../../dist/analysis/reliance/file-analysis.js';
import { parseModule } from '../../dist/syntax/parse.js';

const analyse = (text) => new FileAnalysis(parseModule('/a.test.ts', text));
const summary = (evidence) =>
  evidence.map(({ kind, strength }) => (strength === 'conclusive' ? `${kind}!` : kind)).join();

// The origin follows the `§`.
test.each([
  ['mark!', `// @ordered: why\nconst f = (o) => §Object.keys(o);`],
  [
    'arrangement!',
    `function plan(needs) { const done = new Set(); const visit = (n) => { needs[n].forEach(visit); done.add(n); }; visit('a'); return [...§done]; }`,
  ],
  [
    'arrangement!',
    `function plan(needs, n, done = new Set()) { for (const m of needs[n]) plan(needs, m, done); done.add(n); return [...§done]; }`,
  ],
  [
    'arrangement!',
    `function plan(g) { const done = new Set(); function visit(n) { g[n].forEach(visit); done.add(n); } return done; } Array.from(§plan(x));`,
  ],
  [
    'arrangement',
    `const seen = new Set(); function walk(n) { seen.add(n); n.next.forEach(walk); } §seen.forEach(log);`,
  ],
  ['arrangement', `const out = new Set(); while (ready.length) out.add(ready.shift()); for (const x of §out) log(x);`],
  ['arrangement!', `const o = {}; for (const k of list.sort()) o[k] = 1; §Object.keys(o);`],
  ['arrangement!', `const m = new Map([...pairs].sort(byKey)); [...§m.keys()];`],
  [
    'arrangement!',
    `class A { #m = new Map(); use(k) { this.#m.delete(k); this.#m.set(k, 1); } all() { return [...§this.#m.keys()]; } }`,
  ],
  ['arrangement!', `function use(k) { delete o[k]; o[k] = 1; } const o = {}; for (const k in §o) log(k);`],
  ['type!', `class A<K, V> implements Map<K, V> { keys() { return §this.data.keys(); } }`],
  ['type!', `class WatchedSet { add() {} has() {} delete() {} values() { return §this.data.values(); } }`],
  ['missing-sort', `exports.sortNames = (ages) => §Object.keys(ages);`],
  ['', `function sortRows(rows) { log(§JSON.stringify(rows[0])); return rows; }`],
  ['missing-sort', `const sortedJson = (row) => §JSON.stringify(row);`],
  ['name', `const sortNames = (ages) => §Object.keys(ages).sort(byAge);`],
  ['name', `class JobQueue { pending() { return [...§this.jobs]; } }`],
  ['name', `const run = (middleware) => [...§middleware.values()];`],
  ['', `const all = new Map(); function make(k) { make.drop(k); all.set(k, 1); } [...§all.keys()];`],
  ['', `const o = Object.fromEntries(list.map(([k, v]) => [k, v.sort()])); §Object.keys(o);`],
  ['', `const queueNames = (queues) => §Object.keys(queues);`],
  ['', `const createOrder = (order) => §Object.keys(order);`],
  ['', `const sortOptions = (o) => §Object.keys(o);`],
  ['', `class Registry extends Base<Map<string, 1>> { keys() { return §this.data.keys(); } }`],
  ['', `function copy(v) { const out = {}; for (const k in v) out[k] = copy(v[k]); return §Object.keys(out); }`],
])('at an origin: %s in %s', (wanted, text) => {
  const { module, frame } = analyse(text.replace('§', ''));
  expect(summary(evidenceAtOrigin(frame, originAt(module, module.lines.at(text.indexOf('§')))))).toBe(wanted);
});

const KEYS = `expect(Object.keys(row)).toEqual(['id', 'name']);`;

test.each([
  ['pairing', `${KEYS} expect(Object.values(row)).toEqual([1, 'x']);`],
  [
    'pairing',
    `const all = Object.values(row); expect(all.map((x) => x.id)).toEqual([1, 2]); expect(all.map((x) => x.n)).toEqual([5, 6]);`,
  ],
  [
    'pairing',
    `const table = (rows) => ({ head: Object.keys(rows[0]), cells: rows.map((r) => Object.values(r)) });
     expect(table(given)).toEqual({ head: ['id', 'name'], cells: [[1, 'x']] });`,
  ],
  ['arrangement', `${KEYS} move(row); expect(Object.keys(row)).toEqual(['name', 'id']);`],
  ['arrangement,name', `const rows = query.orderBy('id'); expect(rows).toEqual([1, 2]);`],
  ['arrangement', `const { body } = get('/users?sort=name'); expect(body).toEqual([1, 2]);`],
  [
    'type',
    `const native = new Set([1, 2].concat(more)); native.add(3); expect([...row.values()]).toEqual([...native.values()]);`,
  ],
  ['words', `expect(row).to.have.ordered.members([1, 2]);`],
  ['', `${KEYS} expect(sorted(a)).toEqual(b.sort());`],
  ['arrangement', `expect(Object.keys(row).map((key, index) => index + key)).toEqual(['0a', '1b']);`],
  ['words', `// the id comes first\n${KEYS}`],
  ['words', `assert.deepEqual(Object.keys(row), ['id', 'name'], 'id, then name');`],
  ['name', `const list = new TaskQueue(); expect(list.pending()).toEqual([1, 2]);`],
  ['', `${KEYS} expect(Object.keys(other)).toEqual(['a', 'b']);`],
  ['', `${KEYS} expect(Object.entries(row)).toEqual([['id', 1], ['name', 'x']]);`],
  ['', `${KEYS} rename(row); expect(Object.keys(row)).toEqual(['a', 'b']);`],
])('in a test: %s in %s', (wanted, body) => {
  const file = analyse(`test('works', () => { const row = load();\n${body} });`);
  // @ordered: as in the source
  expect(summary(evidenceInTest(file, [...file.assertions.values()][0]))).toBe(wanted);
});

test('titles that speak of order are told from those that speak of time or of trade', () => {
  const speaks = (title) => evidenceInTitles(['suite', title], { file: '', line: 1, column: 1 }).length > 0;
  const meant = [
    'is FIFO',
    'lists the most recent last',
    'runs auth before the handler',
    'adds new keys at the end',
    'keeps its position',
  ];
  const others = [
    'creates an order',
    'filters without orderBy',
    'lists keys after deleting one',
    'calls back after it is saved',
    'lists the first user',
    'lists all in any order',
  ];
  expect([...meant, ...others].filter(speaks)).toEqual(meant);
});
