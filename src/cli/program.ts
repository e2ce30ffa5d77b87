import { Command, type Option } from 'commander';
import { oneLine } from '../report/text.js';
import { runNamedIn } from '../runners/node-options.js';
import { VERSION } from '../version.js';
import type { Flags, Invocation } from './actions.js';
import {
  cacheFlags,
  fixFlags,
  gateFlags,
  initFlags,
  lintFlags,
  markFlags,
  outputFlags,
  replayFlags,
  reviewFlags,
  scopeFlags,
  shuffleFlags,
  testOrderFlags,
} from './flags.js';

const EXAMPLES = `
Examples:
  orderproof                             lint, then shuffle the tests of package.json
  orderproof review                      repair, mark or accept each cause that it found
  orderproof lint src test               look at the source only
  orderproof shuffle -- vitest run       shuffle this test command
  orderproof --seed random               try a new order, as in a nightly run
  orderproof fix --dry-run               show the repairs as a diff
  orderproof --update-baseline           accept today's findings, and fail only on new ones
  orderproof --format sarif=order.sarif  write a report for a program too

Exit status:
  0  nothing relies on an order that nobody chose
  1  there are findings
  2  something could not be judged: bad usage, an unreadable file, no test ran, a test fails by itself

\`orderproof <command> --help\` lists the options of a command.`;

type Action = keyof typeof import('./actions.js');

async function standInIfNested(runsTests: boolean, command: Invocation['command']): Promise<number | undefined> {
  if (!runNamedIn(process.env['NODE_OPTIONS'])) return undefined;
  return (await import('../shuffle/nesting.js')).standIn(runsTests, command);
}

export function createProgram(invocation: Invocation): Command {
  const program = new Command('orderproof')
    .description('Finds code and tests that depend on the order of a collection, proves it, and repairs it.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(
          `orderproof: ${oneLine(
            text
              .replace(/^error: /, '')
              .trim()
              .replace('\n(Did you', ' (Did you'),
          )}\n`,
        ),
    })
    .addHelpText('after', EXAMPLES);

  const add = (
    name: Action,
    description: string,
    takes: { paths?: boolean; command?: boolean; operands?: [string, string] },
    flags: Option[][],
  ): void => {
    const command = program.command(name, { isDefault: name === 'check' }).description(description);
    command.usage(
      ['[options]', takes.paths && '[paths...]', takes.operands?.[0], takes.command && '[-- test command]']
        .filter(Boolean)
        .join(' '),
    );
    if (takes.paths) command.argument('[paths...]', 'files, directories or globs; default the working directory');
    if (takes.operands) command.argument(...takes.operands);
    for (const flag of flags.flat()) command.addOption(flag);
    command.action(async () => {
      const status = await standInIfNested(name === 'check' || name === 'shuffle', invocation.command);
      if (status !== undefined) return invocation.finish(status);
      // Loaded only now, so that --help and usage errors come at once.
      // The first import() starts Node's loader of ES modules, which a lint from the cache has no other use for.
      const actions = module.require('./actions.js') as typeof import('./actions.js');
      const paths = takes.command ? command.args : [...command.args, ...(invocation.command ?? [])];
      invocation.finish(await actions[name]({ ...command.opts<Flags>(), paths }, invocation));
    });
  };
  const gate = (): Option[] => [...scopeFlags(), ...gateFlags(), ...outputFlags()];
  add('check', 'lint, shuffle, and join the two (the default)', { paths: true, command: true }, [
    lintFlags(),
    cacheFlags(),
    testOrderFlags(),
    shuffleFlags(),
    gate(),
  ]);
  add('lint', 'look at the source only', { paths: true }, [lintFlags(), cacheFlags(), gate()]);
  add('shuffle', 'rerun the tests in other orders, and find the causes of what fails', { command: true }, [
    cacheFlags(),
    testOrderFlags(),
    shuffleFlags(),
    gate(),
  ]);
  add('review', 'settle the causes of the last run, one key each', { command: true }, [reviewFlags()]);
  add('fix', 'repair what can be repaired without weakening a test', { paths: true, command: true }, [
    fixFlags(),
    lintFlags(),
    shuffleFlags(),
    outputFlags(),
  ]);
  add(
    'mark',
    'say that an order is meant, with an @ordered comment',
    { operands: ['<places...>', 'origins, each as file:line'] },
    [markFlags()],
  );
  add('replay', 'run the tests once in one order; reports print this command', { command: true }, [replayFlags()]);
  add('merge', 'join the JSON reports of all shards', { operands: ['<reports...>', 'one for each shard'] }, [
    gateFlags(),
    outputFlags(),
  ]);
  add('init', 'set up the linter plugin, a baseline and a GitHub workflow', { command: true }, [initFlags()]);
  return program;
}
