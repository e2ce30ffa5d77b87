import type { Adapter } from '../adapter.js';
import { onLoad } from '../on-load.js';
import type { followTape, TapeTest } from './follow-tests.js';

/** tape is a library that any script may load. It is reported under the name of what it prints. */
export const tape: Adapter = {
  name: 'TAP',
  recognises: () => false,
  prepare(channel, takeCharge) {
    onLoad<{ prototype: TapeTest }>(/\/tape\/lib\/test\.js$/, (Test, file) => {
      takeCharge(file);
      channel.send({ type: 'runner', name: this.name });
      (module.require('./follow-tests.js') as { followTape: typeof followTape }).followTape(Test.prototype, channel);
      return Test;
    });
  },
};
