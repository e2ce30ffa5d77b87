import type { Adapter } from '../adapter.js';

/** Bun reads no NODE_OPTIONS, so `launcher.ts` starts it, and reports for it. */
export const bun: Adapter = {
  name: 'Bun',
  command: ['bun', 'test'],
  packages: ['@types/bun', 'bun-types'],
  recognises: () => false,
  native: {
    program: 'bun',
    subcommand: 'test',
    launcher: () => require.resolve('./launcher.js'),
    prints: /^Ran \d+ tests? across \d+ files?\./m,
  },
};
