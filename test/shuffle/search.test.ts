// The search for causes against suites whose causes are known, in far more shapes than real runs have time for.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blame } from '../../dist/shuffle/blame/blame.js';
import { SiteMap } from '../../dist/runtime/search/site-map.js';

const site = (number) => `a.js:${number + 1}:1`;

/** Every site is reached at load. A test fails if all the sites of any one of its causes are on. */
async function search(siteCount, causesByTest, links = []) {
  const tests = causesByTest.map((causes, n) => ({ id: `t${n}`, lane: 'a', scope: `t${n}`, titles: [], causes }));
  const reaches = Array.from({ length: siteCount }, (_, n) => ({
    lane: 'a',
    site: site(n),
    source: { kind: 'keys' },
    several: true,
  }));
  const map = new SiteMap().learn({ reaches, links: links.map((pair) => ({ lane: 'a', sites: pair.map(site) })) });
  let runs = 0;
  const rerun = async (switches) => {
    runs++;
    const isOn = (number) => switches.get('a').includes(site(number));
    const byId = new Map(tests.map((one) => [one.id, one]));
    return { tests: byId, failed: (id) => byId.get(id).causes.some((cause) => cause.every(isOn)) };
  };
  const suspects = tests.map((one) => ({ test: one, onlyUnspecified: false, alreadyBlamed: [] }));
  const verdicts = await blame(suspects, map, rerun);
  return { runs, found: verdicts.map(({ causes }) => written(causes.map(({ sites }) => sites))) };
}

const written = (causes) => causes.map((sites) => sites.toSorted().join(' and ')).sort();
const expected = (causesByTest) => causesByTest.map((causes) => written(causes.map((cause) => cause.map(site))));

const causes = fc
  .tuple(fc.shuffledSubarray([...Array(24).keys()], { minLength: 1, maxLength: 3 }), fc.boolean())
  .map(([sites, isPair]) =>
    isPair ? [sites.slice(0, 2), ...sites.slice(2).map((one) => [one])] : sites.map((one) => [one]),
  );

test('each of a few tests gets exactly its causes, be they one, several, or pairs of sites', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(causes, { minLength: 1, maxLength: 5 }), async (causesByTest) => {
      expect((await search(24, causesByTest)).found).toEqual(expected(causesByTest));
    }),
    { seed: 14, numRuns: 300 },
  );
});

test('among many tests no innocent site is named, and only a pair can hide behind another cause', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(causes, { minLength: 8, maxLength: 16 }), async (causesByTest) => {
      const { found } = await search(24, causesByTest);
      for (const [index, all] of expected(causesByTest).entries()) {
        const single = all.filter((cause) => !cause.includes(' and '));
        expect([all, ...(single.length === 1 ? [single] : [])]).toContainEqual(found[index]);
      }
    }),
    { seed: 15, numRuns: 150 },
  );
});

test.each([
  ['apart', []],
  ['in pairs that share a collection', Array.from({ length: 128 }, (_, n) => [2 * n, 2 * n + 1])],
])('with 256 sites %s, all reached by every test, eight times the causes take few more runs', async (_, links) => {
  const suite = (count) => Array.from({ length: count }, (_, n) => [[(n * 37 + 11) % 256]]);
  const [few, many] = [await search(256, suite(12), links), await search(256, suite(96), links)];
  expect(many.found).toEqual(expected(suite(96)));
  expect(many.runs).toBeLessThan(few.runs * 2);
});
