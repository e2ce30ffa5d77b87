import type { Channel } from '../../runtime/channel.js';
import type { Repeater } from '../../runtime/repeats/repeater.js';
import type { Adapter } from '../adapter.js';
import { addArguments, removeArguments } from '../arguments.js';
import { loadOnlyNeededFiles } from './spec-files.js';

let repeater: Repeater | undefined;

/** It begins before Mocha loads the tests, and the reporter only afterwards. */
export const startedRepeater = (): Repeater | undefined => repeater;

const reporterPath = (): string => require.resolve('./reporter.js');

function beforeTestsLoad(channel: Channel): void {
  loadOnlyNeededFiles(channel);
  const exported = module.require('../../runtime/repeats/repeater.js') as { Repeater: typeof Repeater };
  const { installRuntime } = module.require('../../runtime/runtime.js') as typeof import('../../runtime/runtime.js');
  repeater = exported.Repeater.start(installRuntime()!);
}

export const mocha: Adapter = {
  name: 'Mocha',
  command: ['mocha'],
  reordersTests: true,
  recognises: (script) => /\/mocha\/bin\/_?mocha(?:\.js)?$/.test(script),
  attach(channel) {
    channel.send({ type: 'runner', name: this.name });
    removeArguments(['--reporter', '-R'], /./);
    removeArguments(['--bail', '-b', '--watch', '-w', '--parallel', '-p']);
    // Mocha takes `--no-watch` for a flag of Node's, and would start a second process for it.
    addArguments(`--reporter=${reporterPath()}`, '--no-bail', '--watch=false', '--no-parallel');
    // The short trace has relative paths, which do not tell where a test failed.
    addArguments('--full-trace');
    beforeTestsLoad(channel);
  },
  resume(channel, script) {
    // Given a flag of Node's, as for a loader, Mocha starts itself anew.
    if (/\/mocha\/lib\/cli\/cli\.c?js$/.test(script) && process.argv.some((word) => word.endsWith(reporterPath())))
      beforeTestsLoad(channel);
  },
};
