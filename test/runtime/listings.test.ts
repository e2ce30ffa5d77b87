import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { promiseOfListing } from '../../dist/libraries/listings.js';
import { installedMajor } from '../../dist/project/installed-version.js';
import { shuffledListing } from '../../dist/runtime/listings.js';
import { Shuffler } from '../../dist/runtime/shuffler.js';
import { createProject } from '../support/project.js';

/** The listing under each of many passes. */
const standIns = (name, major, list) =>
  Array.from({ length: 200 }, (_, index) => {
    const plan = {
      lanes: { '': { trial: { seed: 1 + (index >> 1), order: index % 2 ? 'mirrored' : 'by-key', sites: 'all' } } },
    };
    return shuffledListing(
      new Shuffler(plan, () => {}),
      'a:1:1',
      name,
      promiseOfListing(name, () => major),
      list,
    );
  });
const distinct = (results) => [...new Set(results.map((paths) => paths.join(' ')))].sort();

test.each([
  ['klaw-sync:', 7, [], ['a a/x b', 'b a a/x']],
  ['fs:readdirSync', undefined, [], ['a b a/x', 'b a a/x']],
  ['fast-glob:', 3, [], ['a a/x b', 'a b a/x', 'b a a/x']],
  ['glob:sync', 9, [], ['a a/x b', 'a b a/x', 'b a a/x']],
  ['glob:sync', 8, ['**'], ['a a/x b']],
  ['glob:sync', 8, ['**', { nosort: true }], ['a a/x b', 'a b a/x', 'b a a/x']],
  ['globby:sync', 7, [['**']], ['a a/x b']],
  ['globby:sync', 12, [['a/**', '!c', 'b']], ['a a/x b']],
  ['globby:globbySync', 13, [['a/**', 'b']], ['a a/x b', 'a b a/x', 'b a a/x']],
])('%s %s with %j takes just the orders that it leaves open', (name, major, args, orders) => {
  expect(distinct(standIns(name, major, () => ['a', 'a/x', 'b']).map((list) => list(...args)))).toEqual(orders);
});

test('a mock keeps the order that the test gave it', () => {
  const mock = vi.fn(() => ['a', 'b']);
  expect(distinct(standIns('fs:readdirSync', undefined, mock).map((list) => list()))).toEqual(['a b']);
});

test('an iterator starts at its first step, and throws after the items that came before', async () => {
  let started = 0;
  const iterators = standIns('glob:globIterate', 11, async function* () {
    started++;
    yield* ['a', 'b'];
    throw new Error('denied');
  }).map((list) => list());
  expect(started).toBe(0);
  const results = [];
  for (const iterator of iterators) {
    const seen = [];
    try {
      for await (const path of iterator) seen.push(path);
    } catch ({ message }) {
      results.push([...seen, message]);
    }
  }
  expect(distinct(results)).toEqual(['a b denied', 'b a denied']);
});

test('a version is the nearest installed one, or else the lowest that a manifest allows', () => {
  const outside = mkdtempSync(join(tmpdir(), 'orderproof-versions-'));
  onTestFinished(() => rmSync(outside, { recursive: true }));
  const { dir } = createProject(
    {
      'package.json': '{ "devDependencies": { "one": "^11.0.0", "two": "^7.1 || ^9", "three": "latest" } }',
      'node_modules/one/package.json': '{ "version": "10.4.5" }',
      'old/package.json': 'damaged',
      'old/node_modules/one/package.json': '{ "version": "8.1.0" }',
    },
    outside,
  );
  const majors = (file) => ['one', 'two', 'three', 'four'].map((name) => installedMajor(name, join(dir, file)));
  expect(majors('src/a.js')).toEqual([10, 7, undefined, undefined]);
  expect(majors('old/a.js')).toEqual([8, 7, undefined, undefined]);
});
