import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { at, causesOf, createProject } from '../support/project.js';

test('on the example project: check, replay, fix, and a clean check', () => {
  const project = createProject({});
  cpSync('fixtures/example', project.dir, { recursive: true });

  const before = project.report('');
  expect(before.status).toBe(1);
  expect(causesOf(before)).toEqual({
    'src/stock.ts:11': ['names what is sold out'],
    'src/basket.ts:12': ['holds each product once'],
    'test/checkout.test.ts:5': ['names every field that is wrong'],
  });
  expect(before.findings.map(at).sort()).toEqual([
    'test/basket.test.ts:6',
    'test/checkout.test.ts:5',
    'test/stock.test.ts:5',
  ]);
  const basket = before.findings.find(({ origin }) => origin.file === 'src/basket.ts');
  expect(basket.evidence).toMatchObject({ passed: ['coffee', 'bagel'], failed: ['bagel', 'coffee'] });
  expect(project.run(basket.replay)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("'bagel', 'coffee'"),
  });

  expect(project.run('orderproof fix').status).toBe(0);
  expect(project.read('test/basket.test.ts')).toContain(
    "expect(basket.products()).toEqual(bag.array('coffee', 'bagel'));",
  );

  const after = project.run('orderproof');
  expect(after.stdout).toMatch(
    /^No findings\.\nLinted 7 files; ran 6 tests, shuffling \d sites in 3 passes .* with seed 1\.\n$/,
  );
  expect(after.status).toBe(0);
});
