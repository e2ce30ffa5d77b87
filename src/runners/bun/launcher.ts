// Takes the place of `bun test`. Its arguments are the real program, and that program's own.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { textOf } from '../../analysis/imports/affected.js';
import { openChannel, type Channel } from '../../runtime/channel.js';
import { WHOLE_RUN } from '../../runtime/protocol.js';
import { removeArguments } from '../arguments.js';
import { beginStep } from '../step.js';
import { claim } from '../way-in.js';
import { bun } from './adapter.js';
import { preloadsIn, withOurPreload } from './bunfig.js';
import { SETTINGS_VARIABLE, type Settings } from './settings.js';
import { testsOf } from './results.js';

/** Earlier releases do not read BUN_OPTIONS, and write new snapshots even in CI. */
const OLDEST = [1, 3] as const;

function requireVersion(program: string, { send }: Channel): void {
  const version = spawnSync(program, ['--version'], { encoding: 'utf8' }).stdout.trim();
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if ((major - OLDEST[0] || minor - OLDEST[1]) >= 0) return;
  send({ type: 'refusal', message: `the shuffler needs Bun ${OLDEST.join('.')} or later, and found ${version}` });
  process.exit(1);
}

function valuesOf(...names: string[]): string[] {
  const words = process.argv.flatMap((word) => word.split(/=([^]*)/, 2));
  return words.filter((_, index) => names.includes(words[index - 1] ?? ''));
}

/** Nothing may be written, skipped after a failure, left waiting, or reordered by chance. */
function removeUnwantedFlags(): void {
  const switches = 'watch hot update-snapshots update-timings coverage randomize dots only-failures'.split(' ');
  removeArguments(['-u', ...switches.map((name) => `--${name}`)], /(?!)/);
  removeArguments(['--bail']);
  const withValues = 'config reporter reporter-outfile reporter-junit-suites coverage-reporter coverage-dir'.split(' ');
  removeArguments(['-c', ...withValues.map((name) => `--${name}`)], /./);
}

function launch(channel: Channel): void {
  const { env, argv } = process;
  const program = argv[2]!;
  requireVersion(program, channel);
  claim(bun.name, channel.directory);
  channel.send({ type: 'runner', name: bun.name });
  beginStep(channel);
  // Bun's own ways to files and sockets pass no hook of ours, so nothing that it runs may be cached.
  if (channel.plan.tracesInputs) channel.send({ type: 'contact', lane: WHOLE_RUN, what: 'what Bun does not show' });

  const cwd = resolve(...valuesOf('--cwd'));
  const folder = mkdtempSync(join(channel.directory, 'bun-'));
  const [config, report] = [join(folder, 'bunfig.toml'), join(folder, 'report.xml')];
  const preload = require.resolve('./follow-tests.js');
  const theirs = textOf(resolve(cwd, valuesOf('--config', '-c').at(-1) ?? 'bunfig.toml'));
  const setupFiles = [...preloadsIn(theirs), ...valuesOf('--preload', '-r', '--require', '--import')]
    .map((path) => resolve(cwd, path))
    .filter((file) => existsSync(file));
  writeFileSync(config, withOurPreload(theirs, preload));
  removeUnwantedFlags();
  const ours = [`--config=${config}`, `--preload=${preload}`, '--reporter=junit', `--reporter-outfile=${report}`];
  const settings: Settings = { scopesFile: join(folder, 'scopes'), setupFiles, ci: env['CI'] };
  const child = spawn(program, argv.slice(3).toSpliced(argv.indexOf('test', 3) - 2, 0, ...ours), {
    stdio: ['inherit', 'inherit', 'pipe'],
    env: {
      ...env,
      // Nothing else keeps Bun from writing a snapshot that is new.
      CI: 'true',
      [SETTINGS_VARIABLE]: JSON.stringify(settings),
      // For the processes that tests start.
      BUN_OPTIONS: `"--preload=${require.resolve('./preload.js')}" ${env['BUN_OPTIONS'] ?? ''}`.trim(),
    },
  });
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    log += text;
    process.stderr.write(text);
  });
  // A process that a test has left running may hold the output open.
  child.on('exit', () => setTimeout(() => child.stderr.destroy(), 500).unref());
  child.on('close', (status) => {
    const scopes = new Set(textOf(settings.scopesFile).split('\n'));
    const hasScope = (scope: string): boolean => scopes.has(JSON.stringify(scope));
    for (const test of testsOf(textOf(report), log, { cwd, root: channel.plan.root, hasScope })) channel.send(test);
    process.exitCode = status ?? 1;
  });
}

launch(openChannel()!);
