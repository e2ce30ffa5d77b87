// node bench/lint.mjs <directory>: `orderproof lint` beside ESLint with no rule, and at ten times the size
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { race } from './measure.mjs';

const [directory] = process.argv.slice(2);
if (!directory) throw new Error('name a directory of TypeScript sources');
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'orderproof-bench-'));
const config = join(scratch, 'eslint.config.mjs');
const parser = pathToFileURL(here('../node_modules/@typescript-eslint/parser/dist/index.js'));
writeFileSync(
  config,
  `import parser from '${parser}'; export default [{ files: ['**/*.ts'], languageOptions: { parser } }];`,
);
process.env.XDG_CACHE_HOME = join(scratch, 'user-cache');
const PEAK = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;

let peakKilobytes;
const running =
  (cwd, ...args) =>
  () => {
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (status !== 0 && status !== 1) throw new Error(`${args.join(' ')} exited with ${status}: ${stderr}`);
    peakKilobytes = Math.max(...[...stderr.matchAll(/^peak (\d+)/gm)].map(([, kilobytes]) => Number(kilobytes)));
  };
const LINT = [here('../dist/cli/bin.js'), 'lint', '--format=json'];
const linting = (cwd, ...flags) => running(cwd, ...LINT, ...flags);
const weighing = (cwd) => running(cwd, '--import', PEAK, ...LINT);

try {
  const source = resolve(directory);
  const cached = linting(source, `--cache-file=${join(scratch, 'cache')}`);
  cached();
  // Leaves the bytecode that the two after it use.
  const firstEver = () => {
    rmSync(process.env.XDG_CACHE_HOME, { recursive: true, force: true });
    linting(source)();
  };
  const [eslint, first, cold, warm] = race(
    [
      running(source, here('../node_modules/eslint/bin/eslint.js'), '--no-inline-config', '-c', config, '.'),
      firstEver,
      linting(source),
      cached,
    ],
    5,
  );
  console.log(
    `ESLint ${(eslint / 1000).toFixed(1)} s; cold ${(eslint / cold).toFixed(1)} times as fast, or ${(eslint / first).toFixed(1)} with no bytecode from an earlier run; with --cache ${(eslint / warm).toFixed(0)} times`,
  );

  for (let copy = 0; copy < 10; copy++) cpSync(source, join(scratch, 'large', `copy${copy}`), { recursive: true });
  const [single, tenfold] = race([weighing(join(scratch, 'large/copy0')), weighing(join(scratch, 'large'))], 1);
  console.log(
    `ten copies take ${(tenfold / single).toFixed(1)} times as long as one, with a peak of ${Math.round(peakKilobytes / 1024)} MB`,
  );
} finally {
  rmSync(scratch, { recursive: true });
}
