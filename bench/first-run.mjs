// node bench/first-run.mjs <project> [-- <test command>]: what a new user gets from `orderproof`, with no configuration.
// It gives the verdict and its cost, holds seed 0 against untouched code, and looks for files that the run changed.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { requireTestCommand } from '../dist/shuffle/test-command.js';
import { everywhere, TestRuns, UNTOUCHED } from '../dist/shuffle/test-runs.js';
import { measure } from './processes.mjs';

const [folder, ...given] = process.argv.slice(2).filter((word, index) => index !== 1 || word !== '--');
if (!folder) throw new Error('usage: node bench/first-run.mjs <project> [-- <test command>]');
const cwd = resolve(folder);
const command = requireTestCommand(cwd, given);
const bin = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));

/** Of every file, ignored and installed ones included. */
function digests(directory = cwd, found = new Map()) {
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = join(directory, entry.name);
    if (entry.isDirectory()) digests(path, found);
    else if (entry.isFile())
      found.set(relative(cwd, path), createHash('sha1').update(readFileSync(path)).digest('hex'));
  }
  return found;
}

const differing = (a, b) => [...new Set([...a.keys(), ...b.keys()])].filter((key) => a.get(key) !== b.get(key)).sort();
const listed = (names) => (names.length === 0 ? 'none' : `${names.length}, such as ${names.slice(0, 8).join(', ')}`);

// The first plain run fills the caches that a developer's machine would have. The second shows what any run changes.
await measure(cwd, command);
const warm = digests();
const plain = await measure(cwd, command);
const before = digests();
const ours = await measure(cwd, [process.execPath, bin, '--format=json', ...(given.length ? ['--', ...given] : [])]);
if (!ours.stdout.startsWith('{')) throw new Error(`no report:\n${ours.stderr}`);
const changedAnyway = new Set(differing(warm, before));
const traces = differing(before, digests()).filter((file) => !changedAnyway.has(file));

const { findings, problems, summary } = JSON.parse(ours.stdout);
const causes = findings.filter(({ status }) => status === 'confirmed');
console.log(
  `${folder}: exit status ${ours.status}; ${summary.tests} tests; ${causes.length} causes; ${summary.runs} starts`,
);
console.log(
  `  plain ${plain.seconds.toFixed(1)} s, with status ${plain.status}; ${(ours.seconds / plain.seconds).toFixed(2)} times that`,
);
console.log(`  runner's memory ${(ours.below / plain.all).toFixed(2)} times; our own ${ours.own.toFixed(0)} MB`);
for (const { origin, tests } of causes) console.log(`  cause ${origin.file}:${origin.line}, breaks ${tests.length}`);
for (const { message } of problems) console.log(`  problem: ${message.split('\n')[0]}`);
console.log(`  files changed beyond a plain run: ${listed(traces)}`);

const outcomesOf = ({ tests }) => new Map([...tests].map(([id, { outcome }]) => [id, outcome]));
await TestRuns.using({ cwd, command }, async (runs) => {
  const untouched = outcomesOf(await runs.run(UNTOUCHED));
  const instrumented = outcomesOf(await runs.run(everywhere({ seed: 0, order: 'by-key' })));
  console.log(`  of ${untouched.size} results, differing under seed 0: ${listed(differing(untouched, instrumented))}`);
});
