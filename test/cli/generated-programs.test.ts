import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileAnalysis } from '../../dist/analysis/reliance/file-analysis.js';
import { RULES } from '../../dist/rules/index.js';
import { parseModule } from '../../dist/syntax/parse.js';
import { applyRewrites } from '../../dist/rewrites/apply.js';
import { offersFor } from '../../dist/rules/offers.js';
import { avalanche } from '../../dist/hash/seeded-order.js';
import { instrument } from '../../dist/instrument/instrument.js';
import { siteIds } from '../../dist/instrument/site-ids.js';
import { createProject } from '../support/project.js';

// `E` stands for an expression, and `S` for a statement.
const EXPRESSIONS = `
  Object.keys(E) ¦ Object.values(E) ¦ Object.entries(E) ¦ Object.fromEntries(E) ¦ JSON.stringify(E) ¦ readdirSync(E) ¦ new Map(E) ¦ new Set(E)
  [...E] ¦ [E, E] ¦ Array.from(E) ¦ ({ items: E, 2: E, 1: 0 }) ¦ ({ ...E }) ¦ (E, E) ¦ (E ? E : E) ¦ (E ?? E) ¦ (E + E) ¦ (E === E) ¦ \`\${E}\`
  (await E) ¦ (E as any) ¦ E! ¦ E[0] ¦ E?.[0] ¦ E.items ¦ E?.items.keys() ¦ E.keys() ¦ E.next().value ¦ E.join() ¦ E.sort() ¦ E.slice(1)
  E.map(async (b, i) => E) ¦ E.filter((b) => b) ¦ E.sort((a, b) => a > b) ¦ E.reduce((a, b) => a, []) ¦ E.then((b) => b) ¦ E /* why */
  f(E) ¦ f(...E) ¦ new K(E).all() ¦ Promise.all([E, E]) ¦ Promise.all(E) ¦ db.query('select a from t') ¦ db.select().from(E) ¦ (a = E)`;
const STATEMENTS = `
  expect(E).toEqual(['x', 'y']) ¦ expect(E).toStrictEqual({ items: [1, 2] }) ¦ expect(E).toEqual(E) ¦ expect((E)).to.eql(([1, 2]))
  expect(E).to.eql({ items: [1, 2] }) ¦ assert.deepEqual(E, [[1], [2]], 'why') ¦ assert.deepEqual((E), (['x', 'y'])) ¦ assert.equal(E, '{"a":1,"b":2}')
  expect(E).toBe('x,y') ¦ E.should.eql([1, 2]) ¦ expect(E).toMatchSnapshot() ¦ writeFileSync('f', E) ¦ cache.has(E) ¦ a = E ¦ a.push(E) ¦ E.delete(E)
  { const k = E; expect(k).toHaveLength(2); expect(k[0]).toBe('x'); expect(k[1]).toBe('y') } ¦ { const [c, ...d] = E } ¦ if (E) S
  for (const b in E) S ¦ for (const b of E) { S } ¦ test('t', async () => { S }) ¦ E.forEach(async (b) => { S }) ¦ switch (E) { case 1: S }`;

const templates = (text) => text.trim().split(/\s*[¦\n]\s*/);

function generate(random, kind, depth) {
  const pick = (options) => options[random() % options.length];
  if (kind === 'E' && depth <= 0)
    return pick(['a', 'b', 'o', 'Object.keys(o)', 'Object.values(o)', "['x', 'y']", 'readdirSync(o)']);
  const options =
    kind === 'E' ? templates(EXPRESSIONS) : templates(STATEMENTS).filter((text) => depth > 0 || !/\bS\b/.test(text));
  return pick(options).replace(/\b[ES]\b/g, (hole) => generate(random, hole, depth - 1 - (random() % 2)));
}

test('generated programs pass through the analysis, the instrumenter and the fixer, and still parse', () => {
  const file = `${createProject({}).dir}/a.test.ts`;
  let rewrites = 0;
  fc.assert(
    fc.property(fc.noBias(fc.integer()), fc.constantFrom(';\n', '\n;', ';\r\n'), (seed, separator) => {
      let state = seed;
      const random = () => (state = avalanche(state + 1));
      const text = [
        `import { readdirSync } from 'node:fs'`,
        `let a = ${generate(random, 'E', 2)}`,
        `async function f(b, c) { ${generate(random, 'S', 2)}; return ${generate(random, 'E', 2)} }`,
        `class K { constructor(private b) {} async all(b = this.b) { return ${generate(random, 'E', 2)} } }`,
        ...Array.from({ length: 4 }, () => generate(random, 'S', 3)),
      ].join(separator);
      const module = parseModule(file, text);
      const code = instrument(module, siteIds(module, '.'));
      expect(() => parseModule(file, code), code).not.toThrow();
      expect(code.split('\n')).toHaveLength(text.split('\n').length);
      const analysis = new FileAnalysis(module);
      for (const check of RULES) {
        for (const rewrite of analysis
          .run(check, true)
          .flatMap((reliance) => offersFor(analysis, check.name, reliance).suggestions)) {
          const fixed = applyRewrites(module, [rewrite]);
          expect(() => parseModule(file, fixed), `${rewrite.title}\n${fixed}`).not.toThrow();
          rewrites++;
        }
      }
    }),
    { seed: 13, numRuns: 300, endOnFailure: true },
  );
  expect(rewrites).toBeGreaterThan(300);
});
