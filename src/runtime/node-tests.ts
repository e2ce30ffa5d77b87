import type { Shuffler } from './shuffler.js';

let isFollowing = false;

/** Tells the shuffler which node:test test is running. Hooks reach only the tests that are declared after them. */
export function followNodeTests(shuffler: Shuffler): void {
  if (isFollowing) return;
  isFollowing = true;
  const { afterEach, beforeEach } = process.getBuiltinModule('node:test');
  const running: string[] = [];
  const nameOf = (context: object): string => (context as { fullName: string }).fullName;
  beforeEach((context) => {
    running.push(nameOf(context));
    shuffler.enterScope(nameOf(context));
  });
  afterEach((context) => {
    running.splice(running.lastIndexOf(nameOf(context)), 1);
    shuffler.enterScope(running.at(-1));
  });
}
