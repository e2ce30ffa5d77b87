// Loaded through NODE_OPTIONS into every Node process of a test command. One that runs no test loads little more.
import { realpathSync } from 'node:fs';
import { isMainThread, parentPort } from 'node:worker_threads';
import { runNamedIn } from './node-options.js';
import { CLAIMED_VARIABLE, RUN_VARIABLE } from '../runtime/protocol.js';

/** Programs that stand around the tests in a script. What they load of the project is its configuration. */
const BYSTANDERS =
  /\/(?:npm|pnpm|yarn|corepack|cross-env|dotenv-cli|npm-run-all2?|concurrently|c8|nyc|typescript|eslint|prettier|turbo|nx|lerna|wireit)\/(?:bin|dist|lib|src|cli\.js)\b/;
/** Yarn is also installed outside any `node_modules`, as in Node's Docker images. */
const YARN = /\/(?:releases\/yarn[^/]*|bin\/yarn(?:pkg)?)\.c?js$/;
/** Set below a `pretest` or `posttest` script, where a build must not come out in a shuffled order. */
const AROUND_TESTS_VARIABLE = 'ORDERPROOF_AROUND_TESTS';

function mainScript(): string {
  try {
    return process.argv[1] ? realpathSync(process.argv[1]).replaceAll('\\', '/') : '';
  } catch {
    return '';
  }
}

// Deno obeys NODE_OPTIONS too, and may not be allowed to read a variable.
const env = process.versions['deno'] ? {} : process.env;
const directory = env[RUN_VARIABLE] ?? runNamedIn(env['NODE_OPTIONS']);
const isThreadOfModuleHooks = !isMainThread && parentPort === null;
if (directory && !isThreadOfModuleHooks) {
  env[RUN_VARIABLE] = directory;
  if (env[CLAIMED_VARIABLE] === undefined && /^(?:pre|post)test/.test(env['npm_lifecycle_event'] ?? ''))
    env[AROUND_TESTS_VARIABLE] = '1';
  const script = mainScript();
  const isBystander =
    YARN.test(script) || (/\/(?:node_modules|\.yarn|corepack)\//.test(script) && BYSTANDERS.test(script));
  const { connect } = module.require('./connect.js') as typeof import('./connect.js');
  connect(script, { isBystander, isAroundTests: env[AROUND_TESTS_VARIABLE] !== undefined });
}
