// node bench/shuffle.mjs <project> -- <test command>: what shuffling costs beside a plain run
import { spawnSync } from 'node:child_process';
import { delimiter, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { milliseconds, race } from './measure.mjs';

const [project, dashes, ...command] = process.argv.slice(2);
if (dashes !== '--') throw new Error('usage: node bench/shuffle.mjs <project> -- <test command>');
const bin = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));
const env = { ...process.env, PATH: resolve(project, 'node_modules/.bin') + delimiter + process.env.PATH };

const running =
  (program, ...args) =>
  () => {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd: project,
      env,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (status !== 0)
      throw new Error(`the suite must be clean, but ${program} exited with ${status}:\n${stdout}${stderr}`);
  };

const contenders = [
  running(...command),
  running(process.execPath, bin, 'shuffle', '--runs=1', '--', ...command),
  running(process.execPath, bin, 'shuffle', '--', ...command),
];
// This run also fills the caches that a developer's machine would have. A short suite is noisier, and gets more rounds.
const isShort = milliseconds(contenders[0]) < 5000;
const [plain, onePass, whole] = race(contenders, isShort ? 7 : 3);
const ratio = (time) => (time / plain).toFixed(2);
console.log(
  `plain ${(plain / 1000).toFixed(1)} s; a run of one pass ${ratio(onePass)} times that; ` +
    `each further pass ${ratio(Math.max(whole - onePass, 0) / 2)}; a default run ${ratio(whole)}`,
);
