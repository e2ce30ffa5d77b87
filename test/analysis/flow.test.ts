import { expect, test } from 'vitest';
import { expectMarkedFindings } from '../support/lint.js';

test.each(
  Object.entries({
    sources: `
      const map = new Map([['a', 1], ['b', 2]]);
      const set = new Set(['a', 'b']);
      const { keys } = Object;
      expect(Object.values(o)).toEqual([1, 2]); // <-
      expect(Object.getOwnPropertyNames(o)).toEqual(['a', 'b']); // <-
      expect(Reflect.ownKeys(o)).toEqual(['a', 'b']); // <-
      expect(keys(o)).toEqual(['a', 'b']); // <-
      expect([...map]).toEqual([['a', 1], ['b', 2]]); // <-
      expect(Array.from(set)).toEqual(['a', 'b']); // <-
      expect(JSON.stringify(o)).toBe('{"a":1,"b":2}'); // <-
      expect([...unknown.keys()]).toEqual(['a', 'b']);`,
    'patterns in parameters and in other patterns': `
      const groups = new Map<string, Set<string>>();
      for (const [name, [leader]] of groups) use(name, leader); // <-
      export const head = ([first]: Set<string>) => first; // <-
      export const all = ([...items]: Set<string>) => items.length;
      const { tags: [tag] } = { tags: new Set(['a', 'b']) }; // <-
      const { one: [only] } = { one: new Set(['a']) };
      const firstKey = ([key]) => key; // <-
      firstKey(Object.keys(o));
      Object.entries(o).map(([key]) => key);
      [...groups].map(([name]) => name);`,
    'variables and reassignment': `
      let keys = Object.keys(o);
      expect(keys).toEqual(['a', 'b']); // <-
      keys = ['a', 'b'];
      expect(keys).toEqual(['a', 'b']);
      if (flag) keys = Object.keys(o);
      expect(keys).toEqual(['a', 'b']); // <-
      keys.sort();
      expect(keys).toEqual(['a', 'b']);
      { const keys = Object.keys(p); use(keys[0]); } // <-`,
    'sorts that leave ties': `
      expect(Object.keys(o).sort((a, b) => a.length - b.length)).toEqual(['a', 'b']); // <-
      expect(Object.keys(o).toSorted((a, b) => (a < b ? -1 : 1))).toEqual(['a', 'b']);`,
    'array methods': `
      expect(Object.entries(o).map(([k]) => k).filter(Boolean).reverse()).toEqual(['a', 'b']); // <-
      expect(['x'].concat(Object.keys(o))).toEqual(['x', 'a', 'b']); // <-
      expect(Object.keys(o).reduce((all, k) => [...all, k], [])).toEqual(['a', 'b']); // <-
      expect(Object.keys(o).map(() => '?').join()).toBe('?,?');
      expect(Object.keys(o).map((_, i) => i)).toEqual([0, 1]);
      expect(Object.values(o).reduce((sum, n) => sum + n, 0)).toBe(3);`,
    'loops that push or append': `
      const a = [], b = [], c = [], d = [];
      let text = '';
      for (const k in o) { a.push(k); text += k; if (k === 'x') d.push(k); }
      Object.keys(o).forEach((k) => b.push(k));
      for (const k of Object.keys(o).sort()) c.push(k);
      expect(a).toEqual(['a', 'b']); // <-
      expect(b).toEqual(['a', 'b']); // <-
      expect(text).toBe('ab'); // <-
      expect(c).toEqual(['a', 'b']);
      use(d[0]);
      for (const k in o) { const pair = []; pair.push(k, o[k]); use(pair[0]); }`,
    'properties, destructuring and await': `
      const report = { names: Object.keys(o), ranking: ['a', 'b'], sorted: Object.keys(o) };
      report.sorted.sort();
      const { names, ranking } = await Promise.resolve(report);
      expect(names).toEqual(['a', 'b']); // <-
      expect(report).toMatchObject({ names: ['a', 'b'] }); // <-
      expect(ranking).toEqual(['a', 'b']);
      expect(report.sorted).toEqual(['a', 'b']);
      for (const [key, value] of Object.entries(o)) use(key, value);
      Object.entries(o).map((entry) => entry[0]);`,
    'functions, helpers and generators': `
      const upper = (items) => items.map((item) => item.toUpperCase());
      function collect(source, into) { for (const k in source) into.push(k); }
      function tidy(items) { items.sort(); }
      function* each(source) { for (const k in source) yield k; }
      const found = [], tidied = Object.keys(o);
      collect(o, found);
      tidy(tidied);
      expect(upper(Object.keys(o))).toEqual(['A', 'B']); // <-
      expect(upper(['a', 'b'])).toEqual(['A', 'B']);
      expect(found).toEqual(['a', 'b']); // <-
      expect([...each(o)]).toEqual(['a', 'b']); // <-
      expect(tidied).toEqual(['a', 'b']);`,
    classes: `
      class Base { protected items: Set<string>; constructor() { this.items = new Set(); } get all() { return [...this.items]; } }
      class Tags extends Base { sorted() { return this.all.toSorted(); } }
      class Ranked extends Map { *[Symbol.iterator]() { yield* Object.keys(this.o); } }
      expect(new Tags().all).toEqual(['a', 'b']); // <-
      expect(new Tags().sorted()).toEqual(['a', 'b']);
      expect([...new Ranked()]).toEqual(['a', 'b']);`,
    'local annotations': `
      type Index = ReadonlyMap<string, number>;
      export const first = (index: Index) => [...index.keys()][0]; // <-
      export const inner = ({ tags }: { tags: Set<string> }) => Array.from(tags).at(-1); // <-
      export const ofList = (items: string[]) => Object.values(items)[0];`,
    mocks: `
      const spy = vi.fn(), once = vi.fn();
      for (const k in o) spy(k);
      once(Object.keys(o));
      expect(spy.mock.calls).toEqual([['a'], ['b']]); // <-
      expect(spy).toHaveBeenNthCalledWith(1, 'a'); // <-
      expect(once).toHaveBeenCalledWith(['a', 'b']); // <-
      expect(spy).toHaveBeenCalledWith('a');
      expect(spy).toHaveBeenCalledTimes(2);`,
    'tests that share a variable': `
      let seen;
      beforeEach(() => { seen = []; });
      test('one', () => { for (const k in o) seen.push(k); });
      test('two', () => { seen.push('a', 'b'); expect(seen).toEqual(['a', 'b']); });`,
    'positional access': `
      const draw = (x, y) => x - y;
      const [head] = Object.keys(o); // <-
      Object.keys(o).slice(0, 2); // <-
      Object.values(o).pop(); // <-
      const keys = Object.keys(p);
      use(keys[keys.length - 1]); // <-
      use(new Map(pairs).keys().next().value); // <-
      draw(...Object.values(point)); // <-
      Math.max(...Object.values(point));
      for (let i = 0; i < keys.length; i += 9) use(keys[i], keys.slice(i, i + 9), keys.slice());
      const queue = Object.keys(q);
      while (queue.length) use(queue.shift());
      if (Object.keys(o)[0] === undefined) stop();`,
    'expected values that cannot show an order': `
      const only = ['a'], id = Symbol('id');
      expect(Object.keys(o)).toEqual(only);
      expect(Object.values(o)).toEqual([true, true]);
      expect(Object.keys(o)).toEqual(['0', '1', 'length']);
      expect(Reflect.ownKeys(o)).toEqual(['a', id]);
      expect(Object.keys(o)).toEqual(Object.keys(o));
      expect(Object.keys(o)).toEqual(expect.arrayContaining(['a', 'b']));
      expect(Object.keys(o)).toEqual(bag('a', 'b'));
      expect(Object.keys(o).join()).toBe('a');
      expect(JSON.stringify(o)).toBe('{"a":[1,2]}');
      expect(Object.keys(o)[0]).toBeDefined();
      expect(Object.keys(o)).toMatchInlineSnapshot(\`
        [
          "a",
        ]
      \`);
      expect(Object.keys(o)).toEqual(Object.keys(p)); // <-`,
  }).sort(),
)('follows %s', async (_, source) => {
  await expectMarkedFindings(source);
});

test('names the origin and tells the truth about each grade', async () => {
  const [keys, files] = await expectMarkedFindings(`import { readdirSync } from 'node:fs';
    const keys = Object.keys(o);
    use(keys[0]); // <-
    use(readdirSync('.')[0]); // <-`);
  expect(keys).toMatchObject({ rule: 'no-positional-access', risk: 'incidental', origin: { line: 2, column: 18 } });
  expect(keys.message).toContain('Object.keys() on line 2. That order is stable today');
  expect(keys.message).not.toMatch(/random|flak/);
  expect(files).toMatchObject({ risk: 'unspecified', message: expect.stringContaining('not guaranteed') });
});
