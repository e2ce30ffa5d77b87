import { expect, test } from 'vitest';
import { isAboutOrder } from '../../dist/analysis/fixed/test-titles.js';
import { expectMarkedFindings } from '../support/lint.js';

test.each([
  [
    'collections built from sorted entries',
    `const viaEntries = Object.fromEntries(Object.entries(o).sort(byKey));
     const viaLoop = {};
     for (const k of Object.keys(o).sort()) viaLoop[k] = o[k];
     const viaReduce = Object.keys(o).sort().reduce((all, k) => ({ ...all, [k]: o[k] }), {});
     const map = new Map([...other].sort());
     use(Object.keys(viaEntries)[0], Object.keys(viaLoop)[0], Object.keys(viaReduce)[0], [...map][0]);
     use(Object.keys(Object.fromEntries(Object.entries(o)))[0]); // <-`,
  ],
  [
    'two readings of one object',
    `const payload = { a: 1, b: 2 }, untouched = { a: 1, b: 2 }, made = make(), { text } = await post('/', { json: made });
     await client.send(payload);
     expect(fetch.mock.calls[0][1].body).toBe(JSON.stringify(payload));
     expect(text).toBe(JSON.stringify(made));
     expect([...new URLSearchParams(made).keys()]).toEqual(Object.keys(made));
     expect(untouched).toBeDefined();
     expect(JSON.stringify(untouched)).toBe(text); // <-
     expect(Object.keys(made)).toEqual(fixture.names); // <-
     expect(Object.keys(payload)).toEqual(['a', 'b']); // <-
     expect(Object.keys(payload)).toEqual(namesOf(payload).sort()); // <-
     expect(Object.keys(process.env)).toEqual(namesOf(process.env)); // <-`,
  ],
  [
    'steps that take no arbitrary item',
    `function walk(node, stack) { stack.push(node); for (const key in node) walk(node[key], stack); stack.pop(); }
     use(walk(root, []));
     function header(o) { const parts = []; for (const key in o) parts.push(key, '; '); parts.pop(); }
     function allButOne(o) { const parts = []; for (const key in o) parts.push(key); parts.pop(); } // <-
     function wrap(o) { const keys = new Map(o).keys(); return { next() { return keys.next(); } }; }
     function sole(o) { const keys = Object.keys(o), first = o[keys[0]]; return keys.length === 1 && first; }
     function grow(digits) { digits.unshift(0); }
     function count(o) { const digits = []; for (const key in o) grow(digits); return digits[0]; }`,
  ],
  [
    'a look-up by name, and a digest of the bytes that are sent',
    `const files = require('fs').readdirSync('.');
     use(files.find((file) => file.endsWith('app/package.json')), files.find((file) => file.endsWith(\`\${sep}a.md\`)));
     use(files.find((file) => file.endsWith('.test.js'))); // <-
     function reply(res, data) { const body = JSON.stringify(data); res.set('ETag', md5(body)); res.send(body); }
     function remember(data) { const text = JSON.stringify(data); log(text); return md5(text); } // <-`,
  ],
  [
    'dropping repeats',
    `use([...new Set(items)][0], Array.from(new Set(items))[0]);
     function twoSteps(items) { const unique = new Set(items); return [...unique][0]; }
     use([...new Set(Object.keys(o))][0]); // <-`,
  ],
  [
    'evicting the oldest key',
    `const cache = new Map();
     cache.delete(cache.keys().next().value);
     const [oldest] = cache.keys();
     cache.delete(oldest);
     const front = cache.keys().next();
     if (!front.done) cache.delete(front.value);
     const plain = new Map();
     other.delete(plain.keys().next().value); // <-`,
  ],
  [
    'at most one item',
    `function a(o) { const keys = Object.keys(o); return keys.length === 1 ? keys[0] : undefined; }
     function b(o) { if (Object.keys(o).length > 1) return; return Object.values(o)[0]; }
     function c(set: Set<string>) { if (set.size === 1) return [...set][0]; }
     function d(o) { const keys = Object.keys(o); expect(keys).toHaveLength(1); return keys[0]; }
     function e(o) { const keys = Object.keys(o); switch (keys.length) { case 1: return keys[0]; } }
     function f(o) { const keys = Object.keys(o); if (keys.length > 0) return keys[0]; } // <-
     function g(o, p) { if (Object.keys(p).length === 1) return Object.keys(o)[0]; } // <-
     use(Object.keys({ only: 1 })[0], Object.keys(o).filter((k) => k === wanted)[0]);`,
  ],
  [
    'literals written in JSON.stringify',
    `expect(JSON.stringify({ a: 1, b: { c: 2, d: 3 } })).toBe('{"a":1,"b":{"c":2,"d":3}}');
     expect(JSON.stringify({ ...o, b: 2 })).toBe('{"a":1,"b":2}'); // <-`,
  ],
  [
    '@ordered',
    `// @ordered: the first rule wins
     const rules = { a: 1, b: 2 };
     use(Object.keys(rules)[0]);
     /** @ordered: documented */
     export function first(o) { return Object.keys(o)[0]; }
     use(Object.keys(o)[0]); // @ordered: as the server sent it
     use(Object.keys(o)[0]); // <-`,
  ],
  [
    'tests about order, for incidental orders only',
    `import { readdirSync } from 'fs';
     test('keeps insertion order', () => {
       expect(Object.keys(o)).toEqual(['a', 'b']);
       expect(readdirSync('.')).toEqual(['a', 'b']); // <-
     });
     test('creates an order', () => expect(Object.keys(o)).toEqual(['a', 'b'])); // <-`,
  ],
  ['shadowed built-ins', `function f(Object, o) { return Object.keys(o)[0]; }`],
])('leaves alone %s', async (_, source) => {
  await expectMarkedFindings(source);
});

test.each([
  'keeps insertion order',
  'preserves the order of keys',
  'runs hooks in order',
  'sorts by name',
  'key ordering',
])('"%s" is about order', (title) => expect(isAboutOrder(title)).toBe(true));

test.each([
  'creates an order',
  'keeps an order open',
  'cancels the order',
  'accepts keys in any order',
  'logs in order to debug',
  'lists orders',
])('"%s" is not about order', (title) => expect(isAboutOrder(title)).toBe(false));
