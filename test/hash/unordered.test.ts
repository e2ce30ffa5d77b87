import { expect, test } from 'vitest';
import { unordered } from '../../dist/hash/index.js';
import { bag } from '../../dist/matchers/index.js';
import { causesOf, createProject } from '../support/project.js';

test('a view has the same items, writes through, and behaves as its kind', () => {
  const [object, map, array] = [{ a: 1 }, new Map([['a', 1]]), [1, 2, 3]];
  unordered(object).b = 2;
  expect(unordered(map).set('b', 2).size).toBe(2);
  expect([object.b, map.get('b')]).toEqual([2, 2]);
  const view = unordered(array);
  const last = view.at(-1);
  expect(view.pop()).toBe(last);
  view.push(9);
  expect(view.at(-1)).toBe(9);
  expect(array).toEqual(bag.from([1, 2, 3, 9].filter((item) => item !== last)));
  expect([...unordered(Object.freeze([1, 2]))]).toEqual(bag(1, 2));
  expect(unordered(view)).toBe(view);
  expect(() => unordered('ab')).toThrow('needs an object, a Map, a Set or an array, but got String');
});

test('with no shuffle running, the seed is 0 and the order is not the written one', () => {
  const script = `const { unordered: u, hashSeed } = require('orderproof/hash');
    console.log(JSON.stringify([hashSeed(), u({ a: 1, b: 2 }), u([1, 2]), [...u(new Set([1, 2]))], [...u(new Map([[1, 0], [2, 0]])).keys()]]));`;
  expect(createProject({ 'a.cjs': script }).run('node a.cjs').stdout).toBe('[0,{"b":2,"a":1},[2,1],[2,1],[2,1]]\n');
});

test('under a shuffle, a view is reordered even inside a dependency, and its line is blamed', () => {
  const project = createProject({
    'node_modules/dep/package.json': '{ "main": "index.js" }',
    'node_modules/dep/index.js': 'exports.firstKey = (object) => Object.keys(object)[0];',
    'a.test.js': `import { expect, test } from 'vitest';
      import { firstKey } from 'dep';
      import { hashSeed, unordered } from 'orderproof/hash';
      test('picks', () => expect(firstKey(unordered({ a: 1, b: 2 }))).toBe('b')); // <-
      test('knows the seed', () => expect([0, 7]).toContain(hashSeed()));`,
  });
  const report = project.report('shuffle --seed 7 -- vitest run');
  expect(causesOf(report)).toEqual({ [project.marks[0]]: ['picks'] });
  expect(report.findings[0].risk).toBe('unspecified');
});
