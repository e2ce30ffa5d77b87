// A test script may itself start orderproof, as `vitest run && orderproof` does.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { InputError } from '../project/input-error.js';
import { runNamedIn } from '../runners/node-options.js';
import { CLAIMED_VARIABLE, PLAN_FILE, RUN_VARIABLE, STEPS_FILE, type Plan } from '../runtime/protocol.js';

/** A suite may test a tool that runs orderproof on a fixture. Anything deeper is a loop. */
const MAX_DEPTH = 2;
/** The commands that are being run in place of a nested orderproof. */
const CHAIN_VARIABLE = 'ORDERPROOF_STANDS_IN';

function outerRun(): { directory: string; plan: Plan } | undefined {
  const directory = runNamedIn(process.env['NODE_OPTIONS']) ?? process.env[RUN_VARIABLE];
  const file = directory && join(directory, PLAN_FILE);
  return file && existsSync(file) ? { directory, plan: JSON.parse(readFileSync(file, 'utf8')) as Plan } : undefined;
}

/** How many runs of orderproof this process is inside. @throws {InputError} if they start one another without end. */
export function depthOfNesting(): number {
  const plan = outerRun()?.plan;
  const depth = plan ? plan.depth + 1 : 0;
  if (depth <= MAX_DEPTH) return depth;
  throw new InputError('the tests start orderproof, which starts the tests again; name the runner after --');
}

/**
 * Inside the test script of a run, orderproof has nothing to check, since the outer one does that. It only starts the
 * tests that the script left to it. Returns their exit status, or nothing if this process is inside no such script.
 */
export async function standIn(runsTests: boolean, given: readonly string[] | undefined): Promise<number | undefined> {
  const outer = outerRun();
  if (!outer || process.env[CLAIMED_VARIABLE]) return undefined;
  const cwd = realpathSync(process.cwd());
  if (!(cwd + sep).startsWith(outer.plan.root + sep)) return undefined;
  if (!runsTests) return 0;
  const { findRunnerCommand } = await import('./test-command.js');
  const isAroundTests = /^(?:pre|post)test/.test(process.env['npm_lifecycle_event'] ?? '');
  const stepsFile = join(outer.directory, STEPS_FILE);
  const haveRun = existsSync(stepsFile) && readFileSync(stepsFile, 'utf8').includes(JSON.stringify(cwd));
  const command = given?.length ? given : haveRun ? undefined : findRunnerCommand(cwd);
  const chain = JSON.parse(process.env[CHAIN_VARIABLE] ?? '[]') as string[];
  const key = JSON.stringify([cwd, command]);
  const isRunning = chain.includes(key) || key === JSON.stringify([outer.plan.root, outer.plan.command]);
  if (!command || isAroundTests || isRunning) return 0;
  const { sync } = (await import('cross-spawn')).default;
  const [program = '', ...args] = command;
  const options = {
    stdio: 'inherit',
    env: { ...process.env, [CHAIN_VARIABLE]: JSON.stringify([...chain, key]) },
  } as const;
  const isShellLine = args.length === 0 && /\s/.test(program);
  return (isShellLine ? spawnSync(program, { ...options, shell: true }) : sync(program, args, options)).status ?? 1;
}
