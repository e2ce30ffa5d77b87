// Runs the gate once, to find a form of it that can be green.
import { join } from 'node:path';
import { InputError } from '../../project/input-error.js';
import { nearestManifest } from '../../project/manifest.js';
import type { Report } from '../../report/finding.js';
import { condensed } from '../../report/unread.js';
import { findRunnerCommand, findTestCommand } from '../../shuffle/test-command.js';
import { check } from '../check.js';
import { lint } from '../lint.js';
import { withConfig, type CheckOptions } from '../options.js';

interface Attempt {
  /** None if it could not start. */
  report?: Report;
  /** What could not be judged. */
  trouble?: string;
}

export interface FirstRun extends Attempt {
  /** None for a gate that only lints. */
  command?: readonly string[];
  /** Why the tests are left out, where there are some. */
  testTrouble?: string;
}

/** These need a browser and a server, and the shuffler cannot see into them. */
const END_TO_END = /\b(?:e2e|playwright|cypress)\b/;

async function attempt(run: () => Promise<Report>): Promise<Attempt> {
  try {
    const report = await run();
    const [first, ...others] = condensed(report.problems);
    if (!first) return { report };
    const more = others.length > 0 ? ` (and ${others.length} more)` : '';
    return { report, trouble: [first.file, first.message].filter(Boolean).join(': ') + more };
  } catch (error) {
    if (error instanceof InputError) return { trouble: error.message.split('\n')[0]! };
    throw error;
  }
}

function testCommandFor(cwd: string, options: CheckOptions): readonly string[] | undefined {
  const { command } = withConfig(options);
  if (command?.length) return command;
  const script = nearestManifest(join(cwd, 'package.json'))?.scripts?.['test'] ?? '';
  return (END_TO_END.test(script) ? findRunnerCommand(cwd) : undefined) ?? findTestCommand(cwd);
}

export async function firstRun(cwd: string, options: CheckOptions, runsTests: boolean): Promise<FirstRun> {
  const command = runsTests ? testCommandFor(cwd, options) : undefined;
  const checked = command && (await attempt(() => check({ ...options, command })));
  if (checked && !checked.trouble) return { ...checked, command };
  const linted = await attempt(() => lint(options));
  // Source that cannot be read is no reason to leave the tests out.
  if (checked && checked.trouble === linted.trouble) return { ...checked, command };
  return { ...linted, ...(checked && { testTrouble: checked.trouble! }) };
}
