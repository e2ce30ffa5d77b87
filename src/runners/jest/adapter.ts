import type { Adapter } from '../adapter.js';
import { overrideOptions } from './global-config.js';

export const jest: Adapter = {
  name: 'Jest',
  oldestMajor: 27,
  command: ['jest'],
  reordersTests: true,
  reportsFileEnds: true,
  recognises: (script) => /\/jest(?:-cli)?\/bin\/jest\.js$/.test(script),
  ownLoader: /\/jest(?:-cli|-worker)?\/(?:bin|build)\/|\/react-scripts\/scripts\/test\.js$/,
  prepare(channel, takeCharge) {
    overrideOptions(channel, (runnerFile) => {
      takeCharge(runnerFile);
      channel.send({ type: 'runner', name: this.name });
    });
  },
};
