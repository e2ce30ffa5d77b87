import { randomInt } from 'node:crypto';
import { InvalidArgumentError, Option } from 'commander';
import { SOURCE_KINDS } from '../analysis/order.js';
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

function kinds(text: string, earlier: readonly string[] = []): string[] {
  const given = text.split(',');
  if (given.every((kind) => SHUFFLED_KINDS.includes(kind))) return [...earlier, ...given];
  throw new InvalidArgumentError(`Allowed kinds are ${SHUFFLED_KINDS.join(', ')}.`);
}

const A_DAY = 86_400;

export const outputFlags = (): Option[] => [
  new Option('--format <name>', 'how to print the report').choices(['terminal', 'json']),
  new Option('--verbose', 'show every finding and test in full'),
  new Option('--color', 'use colour even when the output is no terminal'),
  new Option('--no-color', 'never use colour'),
];

export const lintFlags = (): Option[] => [
  new Option('--strict', 'use the strict preset'),
  new Option('--types', 'ask the type checker too; finds more, and is much slower'),
];

export const commandFlags = (): Option[] => [
  new Option('--seed <number>', `repeat a run; "random" picks one, 0 shuffles nothing; default ${DEFAULT_SEED}`)
    .env('ORDERPROOF_SEED')
    .argParser(seed),
  new Option('--order <name>', 'use only this order').choices(ORDERS),
  new Option('--only <kinds>', `shuffle only these: ${SHUFFLED_KINDS.join(', ')}`).argParser(kinds),
  new Option('--include-deps <name>', 'instrument this dependency too; repeatable').argParser(repeated),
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
    `the time that the search for causes may take; default ${DEFAULT_BUDGET_SECONDS}`,
  ).argParser(wholeNumber(0, A_DAY)),
  new Option('--debug', "print each pass's seed, order and sites"),
];

export const testOrderFlags = (): Option[] => [
  new Option('--tests', 'also run the tests of each file in other orders'),
];

export const replayFlags = (): Option[] => [
  ...commandFlags(),
  new Option('--site <file:line:column>', 'shuffle only this origin; repeatable').argParser(repeated),
  new Option('--file <path>', 'run only this test file'),
  new Option('--all-files', 'run the other test files too'),
  new Option('--alone', 'shuffle nothing, and run no other test of the file'),
  new Option('--after <name>', 'with --alone: run this test first; repeatable').argParser(repeated),
  new Option('--test <name>', 'let only this test decide the exit status'),
];

export const fixFlags = (): Option[] => [
  new Option(
    '--style <name>',
    'relax with bag(), or sort both sides; default bag where orderproof is installed',
  ).choices(['bag', 'sort']),
  new Option('--product', 'change product code too'),
  new Option('--dry-run', 'print a diff and change nothing'),
  new Option('--no-verify', 'do not check the repairs against the types and the tests'),
];

export const markFlags = (): Option[] => [
  new Option('--reason <text>', 'why the order is meant').makeOptionMandatory(),
];
