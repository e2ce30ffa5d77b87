// node bench/eslint.mjs <directory>: what the rules add to an ESLint run
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './measure.mjs';

const [directory, child] = process.argv.slice(2);
if (!directory) throw new Error('name a directory of TypeScript sources');

if (child) {
  const started = performance.now();
  const { ESLint } = await import('eslint');
  const { default: typescript } = await import('typescript-eslint');
  const { default: js } = await import('@eslint/js');
  const base =
    child === 'parser' ? [typescript.configs.base] : [js.configs.recommended, ...typescript.configs.recommended];
  const loading = performance.now();
  const { default: orderproof } = await import('../dist/rules/plugin.js');
  let ours = performance.now() - loading;
  const overrideConfig = [...base, { files: ['**/*.ts'] }, orderproof.configs.recommended];
  const results = await new ESLint({
    cwd: resolve(directory),
    overrideConfigFile: true,
    overrideConfig,
    stats: true,
  }).lintFiles('.');
  for (const { rules = {} } of results.flatMap(({ stats }) => stats.times.passes)) {
    for (const [name, { total }] of Object.entries(rules)) if (name.startsWith('orderproof/')) ours += total;
  }
  console.log(JSON.stringify({ ours, rest: performance.now() - started - ours }));
} else {
  // Both times come from one process, by ESLint's own clock for each rule, so machine noise hits them alike.
  for (const [name, label] of [
    ['parser', 'no other rule'],
    ['recommended', 'the recommended rules of ESLint and typescript-eslint'],
  ]) {
    const runs = [1, 2, 3].map(() =>
      JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), directory, name])),
    );
    const seconds = (key) => (median(runs.map((run) => run[key])) / 1000).toFixed(1);
    console.log(
      `with ${label}: ESLint ${seconds('rest')} s, our rules ${seconds('ours')} s, +${(100 * median(runs.map(({ ours, rest }) => ours / rest))).toFixed(1)}%`,
    );
  }
}
