import type { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import type { Channel } from '../../runtime/channel.js';
import { onLoad } from '../on-load.js';
import type { Runnable } from './runnables.js';

type Root = EventEmitter & Required<Pick<Runnable, 'tests' | 'suites'>>;

interface Mocha {
  files: string[];
  suite: Root;
  loadFilesAsync: (this: Mocha, ...args: unknown[]) => Promise<void>;
}

const HOOK_LISTS = ['_beforeAll', '_beforeEach', '_afterEach', '_afterAll'];

const sizesOf = (root: Root): [members: number, hooks: number] => [
  root.tests.length + root.suites.length,
  HOOK_LISTS.flatMap((name) => Reflect.get(root, name) as unknown[]).length,
];

/** A run of some files need not load the others, unless they set something up: hooks for all, or no tests at all. */
export function loadOnlyNeededFiles({ plan, send }: Channel): void {
  onLoad<{ prototype: Mocha }>(/\/mocha\/lib\/mocha\.c?js$/, (Mocha) => {
    const { loadFilesAsync } = Mocha.prototype;
    Mocha.prototype.loadFilesAsync = function (...args) {
      // All files load before any test runs, so what that does is the same in every order of tests.
      const isNeeded = (file: string): boolean =>
        !plan.files || plan.testOrder !== undefined || plan.files.includes(file) || !plan.selfContained.includes(file);
      this.files = this.files.filter((file) => isNeeded(resolve(file)));
      let before = sizesOf(this.suite);
      this.suite.on('post-require', (_: unknown, file: string) => {
        const after = sizesOf(this.suite);
        if (after[0] > before[0] && after[1] === before[1]) send({ type: 'self-contained', file: resolve(file) });
        before = after;
      });
      return loadFilesAsync.apply(this, args);
    };
    return Mocha;
  });
}
