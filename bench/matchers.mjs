// node bench/matchers.mjs
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from 'expect';
import jestExtended from 'jest-extended';
import { bag } from '../dist/matchers/index.js';
import { race } from './measure.mjs';

const rows = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `user ${id}`, tags: ['a', id % 7] }));

if (process.argv[2]) {
  // One size in a process of its own, for its peak memory.
  const count = Number(process.argv[2]);
  const [actual, expected] = [rows(count).reverse(), rows(count)];
  const before = process.resourceUsage().maxRSS;
  expect(actual).toEqual(bag.from(expected));
  const kilobytes = process.resourceUsage().maxRSS - before;
  const [time] = race([() => expect(actual).toEqual(bag.from(expected))]);
  console.log(
    `${count} items: ${time.toFixed(0)} ms, ${((time * 1000) / count).toFixed(1)} µs and ${Math.round((kilobytes * 1024) / count)} bytes an item`,
  );
} else {
  expect.extend(jestExtended);
  const [actual, expected] = [rows(2000).reverse(), rows(2000)];
  const [ours, theirs] = race([
    () => expect(actual).toEqual(bag.from(expected)),
    () => expect(actual).toIncludeSameMembers(expected),
  ]);
  console.log(
    `2,000 reversed objects: bag ${ours.toFixed(1)} ms, toIncludeSameMembers ${theirs.toFixed(0)} ms, ${(theirs / ours).toFixed(0)} times as fast`,
  );
  for (const count of [10_000, 30_000, 100_000])
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), String(count)], { stdio: 'inherit' });
}
