import { randomInt } from 'node:crypto';
import { InvalidArgumentError, Option } from 'commander';
import { SOURCE_KINDS } from '../order.js';
import { FAIL_ON } from '../project/config.js';
import { ORDERS } from '../hash/seeded-order.js';
import { DEFAULT_BUDGET_SECONDS, DEFAULT_SEED, DEFAULT_SILENCE_SECONDS, MAX_SEED } from '../shuffle/defaults.js';

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

function seed(text: string): number {
  // CI systems set a variable to the empty string when it has no value.
  if (text === '') return DEFAULT_SEED;
  return text === 'random' ? randomInt(1, MAX_SEED) : wholeNumber(0, MAX_SEED)(text);
}

const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

const SHUFFLED_KINDS = Object.keys(SOURCE_KINDS);

const wordsOutOf =
  (allowed: readonly string[]) =>
  (text: string, earlier: readonly string[] = []): string[] => {
    const given = text.split(',');
    if (given.every((word) => allowed.includes(word))) return [...earlier, ...given];
    throw new InvalidArgumentError(`Allowed are ${allowed.join(', ')}.`);
  };

const FORMATS = ['terminal', 'json', 'sarif', 'github', 'junit', 'markdown', 'html'] as const;
export type FormatName = (typeof FORMATS)[number];

export interface Output {
  name: FormatName;
  /** None for standard output. */
  file?: string | undefined;
}

function output(text: string, earlier: readonly Output[] = []): Output[] {
  const [, name, file] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
  if (!FORMATS.includes(name as FormatName))
    throw new InvalidArgumentError(`Allowed formats are ${FORMATS.join(', ')}.`);
  if (file === '') throw new InvalidArgumentError('The file name is empty.');
  if (file && earlier.some((other) => other.file === file))
    throw new InvalidArgumentError('Two formats cannot share a file.');
  const outputs = [...earlier, { name: name as FormatName, file }];
  const printed = outputs.filter((candidate) => !candidate.file);
  if (printed.length > 1 && !printed.every((candidate) => /^(?:terminal|github)$/.test(candidate.name))) {
    throw new InvalidArgumentError(
      `Two formats cannot share standard output. Send one to a file, as in --format ${name}=report.${name}.`,
    );
  }
  return outputs;
}

function shard(text: string): { index: number; total: number } {
  const [index = 0, total = 0] = /^\d{1,4}\/\d{1,4}$/.test(text) ? text.split('/').map(Number) : [];
  if (index >= 1 && index <= total) return { index, total };
  throw new InvalidArgumentError('Expected i/n, with i from 1 to n.');
}

const A_DAY = 86_400;

const colorFlags = (): Option[] => [
  new Option('--color', 'use colour even when the output is no terminal'),
  new Option('--no-color', 'never use colour'),
];

export const outputFlags = (): Option[] => [
  new Option('--format <name[=file]>', `${FORMATS.join(', ')}; repeatable`).argParser(output),
  new Option('--verbose', 'show every finding and test in full'),
  ...colorFlags(),
];

const undoing = (flag: string): Option => new Option(`--no-${flag}`, `turn off "${flag}" of the config file`);

export const lintFlags = (): Option[] => [
  new Option('--strict', 'use the strict preset'),
  new Option('--types', 'ask the type checker too; finds more, and is much slower'),
  undoing('strict'),
  undoing('types'),
];

export const cacheFlags = (): Option[] => [
  new Option('--cache', "keep each file's findings, and skip the test files that were clean and are unchanged"),
  new Option('--cache-file <path>', 'where to keep them; default under node_modules/.cache or .yarn/.cache').implies({
    cache: true,
  }),
  undoing('cache'),
];

export const gateFlags = (): Option[] => [
  new Option('--update-baseline', "accept today's findings, and from now on fail only on new ones"),
  new Option('--prune-baseline', 'remove the stale entries, and accept nothing new').conflicts('updateBaseline'),
  new Option('--baseline <path>', 'default the nearest orderproof-baseline.jsonl'),
  new Option('--no-baseline', 'report the accepted findings too'),
  new Option('--fail-on <words>', `fail only on these risks and statuses: ${FAIL_ON.join(', ')}`).argParser(
    wordsOutOf(FAIL_ON),
  ),
];

export const scopeFlags = (): Option[] => [
  new Option('--changed [ref]', 'only the files that differ from a git ref (default HEAD), and those that import them'),
  new Option('--shard <i/n>', 'do one part of the work, for `orderproof merge`').argParser(shard),
];

export const commandFlags = (): Option[] => [
  new Option('--seed <number>', `repeat a run; "random" picks one, 0 shuffles nothing; default ${DEFAULT_SEED}`)
    .env('ORDERPROOF_SEED')
    .argParser(seed),
  new Option('--order <name>', 'use only this order').choices(ORDERS),
  new Option('--only <kinds>', `shuffle only these: ${SHUFFLED_KINDS.join(', ')}`).argParser(
    wordsOutOf(SHUFFLED_KINDS),
  ),
  new Option('--include-deps <name>', 'instrument this dependency too; repeatable').argParser(repeated),
  new Option('--coarse-clock', 'let rows tie that Date stamped in quick succession'),
  new Option('--no-coarse-clock', 'turn off "coarseClock" of the config file'),
  new Option(
    '--timeout <seconds>',
    `end a run that shows no progress for this long; default ${DEFAULT_SILENCE_SECONDS}`,
  ).argParser(wholeNumber(1, A_DAY)),
];

export const shuffleFlags = (): Option[] => [
  ...commandFlags(),
  new Option('--runs <number>', 'the number of passes; default one for each order').argParser(wholeNumber(1, 1000)),
  new Option(
    '--budget <seconds>',
    `the time that the search for causes may take; default ${DEFAULT_BUDGET_SECONDS}, more for a slow suite`,
  ).argParser(wholeNumber(0, A_DAY)),
  new Option('--repeats', 'let a worker run a test again, whatever the config file says; the default'),
  new Option('--no-repeats', 'never run a test twice in one process; slower'),
  new Option('--debug', "print each pass's seed, order and sites"),
];

export const testOrderFlags = (): Option[] => [
  new Option('--tests', 'also run the test files, and the tests of each, in other orders'),
  undoing('tests'),
];

export const replayFlags = (): Option[] => [
  ...commandFlags(),
  new Option('--site <file:line:column>', 'shuffle only this origin; repeatable').argParser(repeated),
  new Option('--file <path>', 'run only this test file'),
  new Option('--all-files', 'run the other test files too'),
  new Option('--in-test', 'shuffle only while the test runs, and run no other test of the file'),
  new Option('--alone', 'shuffle nothing, and run no other test of the file'),
  new Option('--after <name>', 'with --alone: run this test first; repeatable').argParser(repeated),
  new Option('--after-file <path>', 'the file of the --after at the same position; repeatable').argParser(repeated),
  new Option('--test <name>', 'let only this test decide the exit status'),
  new Option('--escaped', 'read \\uXXXX in names, paths and the test command as that character'),
];

export const fixFlags = (): Option[] => [
  new Option(
    '--style <name>',
    'relax with bag(), or sort both sides; default bag where orderproof is installed',
  ).choices(['bag', 'sort']),
  new Option('--product', 'change product code too'),
  new Option('--relax-pinned', 'relax tests even where others go on pinning the same order'),
  new Option('--relax <origin>', 'repair only this cause, by relaxing its tests; repeatable').argParser(repeated),
  new Option('--sort <origin>', 'repair only this cause, by a sort where it arises; repeatable').argParser(repeated),
  new Option('--from <report>', 'take the causes from this JSON report, and do not search for them'),
  new Option('--dry-run', 'print a diff and change nothing'),
  new Option('--no-verify', 'do not check the repairs against the types and the tests'),
];

export const reviewFlags = (): Option[] => [
  new Option('--accept <origin>', 'ask nothing, and accept this cause into the baseline; repeatable').argParser(
    repeated,
  ),
  ...fixFlags().filter(({ long }) => long === '--style' || long === '--no-verify'),
  ...colorFlags(),
];

export const initFlags = (): Option[] => [new Option('--lint-only', 'run no tests, now or in the workflow')];

export const markFlags = (): Option[] => [
  new Option('--reason <text>', 'why the order is meant').makeOptionMandatory(),
];
