import { runInThisContext } from 'node:vm';
import type { Shuffler } from './shuffler.js';

type Declare = (...args: unknown[]) => unknown;

let isFollowing = false;

/** Tells the shuffler which test is running. Hooks reach only the tests that are declared after them. */
function follow(shuffler: Shuffler): void {
  if (isFollowing) return;
  isFollowing = true;
  const { afterEach, beforeEach } = process.getBuiltinModule('node:test');
  const running: string[] = [];
  const nameOf = (context: object): string => (context as { fullName: string }).fullName;
  let hasOverlapped = false;
  beforeEach((context) => {
    const name = nameOf(context);
    if (!hasOverlapped && running.some((other) => !name.startsWith(`${other} > `))) {
      hasOverlapped = true;
      shuffler.send({ type: 'overlap', lane: shuffler.lane });
    }
    shuffler.enterScope(name, [...running]);
    running.push(name);
  });
  afterEach((context) => {
    running.splice(running.lastIndexOf(nameOf(context)), 1);
    shuffler.enterScope(running.at(-1), running.slice(0, -1));
  });
}

/** node:test reports a test under the file that its declaration is called from. */
const applyFrom = (filename: string): typeof Reflect.apply =>
  runInThisContext('(...args) => Reflect.apply(...args)', { filename }) as typeof Reflect.apply;

/**
 * What to declare a test or a suite of node:test with. Its full name is not known yet, so one is left out only if no
 * wanted test has its title anywhere in its name.
 */
export function followNodeTests(shuffler: Shuffler, declare: unknown): unknown {
  follow(shuffler);
  const { tests = {} } = shuffler.lanePlan;
  if (!shuffler.leavesTestsOut || typeof declare !== 'function') return declare;
  const names = Object.keys(tests).map((name) => ` > ${name} > `);
  return new Proxy(declare as Declare, {
    apply(target, self, args: unknown[]) {
      const [title] = args;
      const isWanted = typeof title !== 'string' || names.some((name) => name.includes(` > ${title} > `));
      return isWanted ? applyFrom(shuffler.lane)(target, self, args) : Promise.resolve();
    },
  });
}
