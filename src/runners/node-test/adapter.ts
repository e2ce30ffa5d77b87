import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Channel } from '../../shuffle/channel.js';
import { installRuntime } from '../../shuffle/runtime/runtime.js';
import { isInShard, type Adapter } from '../adapter.js';

const TO_STDOUT = ' --test-reporter-destination=stdout';
const reporterFlag = (): string => ` --test-reporter=${pathToFileURL(require.resolve('./reporter.js')).href}`;

/**
 * node:test takes its reporters from Node's own flags, which are read before any preload, so these go into
 * NODE_OPTIONS for every command. A command that names one reporter and no destination needs one more.
 */
export const reporterFlags = (extraDestination: boolean): string =>
  reporterFlag() + TO_STDOUT.repeat(extraDestination ? 2 : 1);

export const withoutReporterFlags = (options: string): string =>
  options.replace(reporterFlags(true), '').replace(reporterFlags(false), '');

export const lacksDestination = (output: string): boolean =>
  /must match the number of specified '--test-reporter-destination'/.test(output);

/** node:test has no time limit by default, and holds back later files' results while one file hangs. */
function endIfStalled({ plan, send }: Channel, file: string): void {
  const { shuffler } = installRuntime()!;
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

/** Recognises the process that node:test starts for each file. */
export const nodeTest: Adapter = {
  name: 'node:test',
  recognises: (script) => script !== '' && process.env['NODE_TEST_CONTEXT'] !== undefined,
  attach(channel) {
    const file = realpathSync(process.argv[1]!);
    if (channel.plan.files?.includes(file) === false || !isInShard(channel.plan, file)) process.exit(0);
    installRuntime()?.shuffler.enterLane(file);
    endIfStalled(channel, file);
  },
};
