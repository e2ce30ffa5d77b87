import { relativePath } from '../project/paths.js';
import { ownCommand, shellWord } from '../report/commands.js';
import { printable, unicodeEscape } from '../report/text.js';
import type { Breakage } from './blame/suspect.js';
import { WHOLE_RUN } from '../runtime/protocol.js';
import { COMMAND_ID, type Test } from './run-result.js';
import type { RunOptions } from './test-runs.js';

/** A longer witness is left out, and the replay then shuffles every site. */
const MAX_SITES_SPELLED_OUT = 4;

export const nameOf = ({ titles }: Test): string => titles.join(' > ');

// No quoting of control characters works in every shell, and none carries a NUL, so `--escaped` has its own.
const visible = (text: string): string => printable(text.replace(/[\n\t]/g, unicodeEscape), unicodeEscape);
/**
 * Between double quotes, cmd or PowerShell still reads the first of these. PowerShell drops the quotes of a word
 * without a space, and a `.cmd` shim then reads the others. It also doubles no backslash before a closing quote.
 */
const pastable = (text: string): string =>
  text.replace(text.includes(' ') ? /["“”„%!$`]|\\$/g : /["“”„%!$`&|<>^()]|\\$/g, unicodeEscape);
export const unescaped = (text: string): string =>
  text.replace(/\\u([\da-f]{4})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));

type Flag = readonly [name: string, value?: string];

const flag = (name: string, value: string | number): Flag => [name, String(value)];

function commandFor(test: Test, given: readonly Flag[], { cwd, command }: RunOptions): string {
  const flags: Flag[] = [
    ...given,
    ...(test.file ? [flag('file', relativePath(cwd, test.file))] : []),
    ...(test.id === COMMAND_ID || test.titles.length === 0 ? [] : [flag('test', nameOf(test))]),
    ...(test.file &&
    test.lane === WHOLE_RUN &&
    !(test.runsByFile && given.some(([name]) => name === 'in-test' || name === 'alone'))
      ? [['all-files'] as const]
      : []),
  ];
  return replayLine(ownCommand(cwd), flags, command);
}

/** One line that means the same in each of the platform's shells. */
export function replayLine(
  program: readonly string[],
  flags: readonly Flag[],
  command: readonly string[],
  platform = process.platform,
): string {
  const safe = (text: string): string => visible(platform === 'win32' ? pastable(text) : text);
  const needsEscapes = [...flags.map(([, value = '']) => value), ...command].some((text) => safe(text) !== text);
  const spelled = (text: string): string => (needsEscapes ? safe(text.replaceAll('\\', unicodeEscape)) : text);
  const word = (text: string): string => shellWord(text, platform);
  return [
    ...program.map(word),
    'replay',
    ...(needsEscapes ? ['--escaped'] : []),
    // With `=`, a value that starts with a dash is still a value.
    ...flags.map(([name, value]) => (value === undefined ? `--${name}` : `--${name}=${word(spelled(value))}`)),
    word('--'),
    ...command.map(spelled).map(word),
  ].join(' ');
}

export function replayCommand({ test, pass, witness, inTest }: Breakage, options: RunOptions): string {
  const { only = [], includeDeps = [] } = options;
  const flags = [
    flag('seed', pass.seed),
    flag('order', pass.order),
    ...(witness.length <= MAX_SITES_SPELLED_OUT ? witness : []).map((site) => flag('site', site)),
    ...(inTest ? [['in-test'] as const] : []),
    ...only.map((kind) => flag('only', kind)),
    ...(options.coarseClock ? [['coarse-clock'] as const] : []),
    ...includeDeps.map((name) => flag('include-deps', name)),
  ];
  return commandFor(test, flags, options);
}

export function testOrderReplay(victim: Test, before: readonly Test[], options: RunOptions): string {
  const isAcrossFiles = before.some(({ file }) => file !== victim.file);
  const flags = before.flatMap((test) => [
    ...(isAcrossFiles ? [flag('after-file', relativePath(options.cwd, test.file))] : []),
    flag('after', nameOf(test)),
  ]);
  return commandFor(victim, [['alone'], ...flags], options);
}
