// Runners whose tests run the project's code in a browser, or in an engine that we cannot hook into.
import type { Channel } from '../runtime/channel.js';

/** By the real path of the main script, and the subcommands that run tests. */
const STARTED_IN_NODE = [
  {
    name: 'Playwright',
    script: /\/(?:playwright|@playwright\/(?:test|experimental-ct-\w+))\/cli\.js$/,
    runs: ['test'],
  },
  { name: 'Cypress', script: /\/cypress\/(?:dist\/)?bin\/cypress(?:\.js)?$/, runs: ['run', 'open'] },
];

/** By the summary that they print, which may be in colour. */
const NATIVE = [{ name: 'Deno', prints: /(?:ok|FAILED)\S{0,8} \| \d+ passed.* \| \d+ failed/ }];

/** Running such tests in every pass would take minutes, replace their reports, and show nothing. */
export function leaveOutIfOpaque(script: string, { send }: Channel): void {
  const runner = STARTED_IN_NODE.find((one) => one.script.test(script) && one.runs.includes(process.argv[2] ?? ''));
  if (!runner) return;
  send({ type: 'opaque', name: runner.name });
  process.exit(0);
}

export const opaqueRunnersIn = (output: string): string[] =>
  NATIVE.filter(({ prints }) => prints.test(output)).map(({ name }) => name);
