import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Channel } from '../../runtime/channel.js';
import type { reportContacts } from '../../runtime/repeats/outside.js';
import type { Shuffler } from '../../runtime/shuffler.js';
import { isInShard, selectionOf, skipsAsCached, type Adapter } from '../adapter.js';
import { takeTurn } from './file-order.js';
import { optionsToMend, restartWithoutUnwantedFlags } from './flags.js';

/** node:test has no time limit by default, and holds back later files' results while one file hangs. */
function endIfStalled({ plan, send }: Channel, shuffler: Shuffler, file: string): void {
  let [seen, since] = [shuffler.scopeCount, 0];
  setInterval(() => {
    since = shuffler.scopeCount === seen ? since + 1 : 0;
    seen = shuffler.scopeCount;
    // While this timer runs, this process can end itself, and the run as a whole need not be ended.
    send({ type: 'alive' });
    if (since < plan.silenceSeconds) return;
    const { scope } = shuffler;
    const message = 'It stopped making progress and was ended.';
    if (scope) send({ type: 'test', lane: file, file, scope, titles: scope.split(' > '), outcome: 'failed', message });
    process.exit(1);
  }, 1000).unref();
}

/** The project's files that `--import` and `--require` name. */
const preloadedFiles = (): string[] =>
  process.execArgv
    .flatMap((word) => /^(?:--(?:import|require)=)?(\..*)/.exec(word)?.[1] ?? [])
    .map((path) => resolve(path));

/** Recognises the process that node:test starts for each file. */
export const nodeTest: Adapter = {
  name: 'node:test',
  reordersTests: true,
  reordersOnlyLanes: true,
  recognises: (script) => script !== '' && process.env['NODE_TEST_CONTEXT'] !== undefined,
  prepare: restartWithoutUnwantedFlags,
  optionsToMend,
  attach(channel) {
    const file = takeTurn(channel, realpathSync(process.argv[1]!));
    if (!selectionOf(channel.plan, preloadedFiles())(file) || !isInShard(channel.plan, file)) process.exit(0);
    if (skipsAsCached(channel, file)) process.exit(0);
    if (channel.plan.tracesInputs) channel.send({ type: 'traced', lane: file });
    type Exports = typeof import('../../runtime/runtime.js');
    const { shuffler } = (module.require('../../runtime/runtime.js') as Exports).installRuntime()!;
    shuffler.enterLane(file);
    (module.require('../../runtime/repeats/outside.js') as { reportContacts: typeof reportContacts }).reportContacts(
      shuffler,
    );
    if (channel.plan.testOrder)
      (module.require('./test-order.js') as typeof import('./test-order.js')).orderTests(channel.plan, file);
    endIfStalled(channel, shuffler, file);
  },
};
