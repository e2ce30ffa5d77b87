import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTable, openTable, TableError, writeTable } from '../../dist/hash/index.js';
import { createProject } from '../support/project.js';

const scratch = () => join(createProject({}).dir, 'a.table');
const byKey = (entries) => entries.toSorted(([a], [b]) => (a < b ? -1 : 1));
const STORED = [
  ['', 'empty'],
  ['é😀', 'same'],
  ['b', 'same'],
  ['none', undefined],
];

function reading(file, read) {
  const table = openTable(file);
  try {
    return read(table);
  } finally {
    table.close();
  }
}

test('a table holds exactly its entries, in bytes that do not depend on their order', () => {
  const file = scratch();
  const text = fc.string({ unit: 'grapheme', maxLength: 4 });
  const entries = fc.uniqueArray(fc.tuple(text, fc.option(text, { nil: undefined })), {
    selector: ([key]) => key,
    size: 'medium',
  });
  fc.assert(
    fc.property(entries, fc.nat(), text, text, (given, seed, comment, stranger) => {
      const { bytes } = buildTable(given, { seed, comment });
      expect(Buffer.compare(buildTable(given.toReversed(), { seed, comment }).bytes, bytes)).toBe(0);
      writeFileSync(file, bytes);
      reading(file, (table) => {
        expect([table.size, table.comment, table.entries()]).toEqual([given.length, comment, byKey(given)]);
        expect(given.map(([key]) => [key, table.get(key)])).toEqual(given);
        expect(table.has(stranger)).toBe(new Map(given).has(stranger));
      });
    }),
    { seed: 12, numRuns: 150 },
  );
});

test.each([1000, 100_000])('%i keys fill as many slots, and one shared value is stored once', (count) => {
  const file = scratch();
  const keys = fc.sample(fc.nat(), { seed: count, numRuns: count }).map((number, index) => `${number}/${index}`);
  const { bytes } = writeTable(
    file,
    keys.map((key) => [key, 'v'.repeat(500)]),
    { seed: count },
  );
  expect(bytes.length).toBeLessThan((count * 20 + keys.join('').length + 600) * 1.005);
  reading(file, (table) =>
    expect(keys.filter((key) => table.get(key)?.length !== 500 || table.has(`${key}!`))).toEqual([]),
  );
});

test('a seed that fails leads to the next, up to the limit', () => {
  // Under seed 0 these two keys agree in the half of the hash that picks the slot, and share a bucket.
  const twins = [
    ['k1df4iz2', ''],
    ['k2yh0ms', ''],
  ];
  expect(() => buildTable(twins, { maxTries: 1 })).toThrow('in 1 tries');
  const { seed, tries, bytes } = buildTable(twins);
  expect(tries).toBe(2);
  expect(buildTable(twins, { seed }).bytes).toEqual(bytes);
});

test('undefined values can be left out, and what cannot be stored is refused', () => {
  expect(buildTable(STORED, { skipUndefined: true }).bytes).toEqual(buildTable(STORED.slice(0, 3)).bytes);
  expect(() =>
    buildTable([
      ['a', '1'],
      ['a', '2'],
    ]),
  ).toThrow('given twice');
  expect(() => buildTable([['\ud800', '']])).toThrow('lone surrogate');
});

test('damage to any byte, and any cut, is noticed', () => {
  const file = scratch();
  const { bytes } = buildTable(STORED);
  for (let position = 0; position < bytes.length; position++) {
    for (const damaged of [
      bytes.map((byte, index) => (index === position ? byte ^ 16 : byte)),
      bytes.subarray(0, position),
    ]) {
      writeFileSync(file, damaged);
      expect(() => reading(file, (table) => table.entries())).toThrow(TableError);
    }
  }
});

test('a look-up reads only its own pages, and a reader outlives a replacement', () => {
  const file = scratch();
  const { bytes } = writeTable(file, [
    ['a', 'x'.repeat(9000)],
    ['b', 'y'],
  ]);
  writeFileSync(file, Buffer.from(bytes).fill(0, 4000, 4010));
  reading(file, (table) => {
    writeTable(file, [['b', 'new']]);
    expect(table.get('b')).toBe('y');
    expect(() => table.get('a')).toThrow('is damaged');
  });
});

test('a stored table of format 1 opens, and is what we would write today', () => {
  const file = 'fixtures/stored/table-1.bin';
  expect(reading(file, (table) => [table.comment, table.entries()])).toEqual(['format 1', byKey(STORED)]);
  expect(Buffer.compare(buildTable(STORED, { comment: 'format 1' }).bytes, readFileSync(file))).toBe(0);
});

test.each([
  [['http', 'ssh'], {}, 'must be a [key, value] pair'],
  [[], { maxTries: 1.5 }, 'maxTries must be a whole number'],
  [[], { skipUndefined: 'false' }, 'must be true or false'],
  [[], { tries: 3 }, 'has no option tries'],
])('the entries %j with the options %j are refused', (entries, options, message) => {
  expect(() => buildTable(entries, options)).toThrow(message);
});
