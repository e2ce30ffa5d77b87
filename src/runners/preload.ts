// Loaded through NODE_OPTIONS into every Node process of a test command. One that runs no test loads nothing more.
import { realpathSync } from 'node:fs';
import { isMainThread, parentPort } from 'node:worker_threads';

/** Programs that stand around the tests in a script. What they load of the project is its configuration. */
const BYSTANDERS =
  /\/(?:npm|pnpm|yarn|corepack|cross-env|c8|nyc|typescript|eslint|prettier|turbo|nx)\/(?:bin|dist|lib|src)\/|\/\.yarn\/releases\//;

function mainScript(): string {
  try {
    return process.argv[1] ? realpathSync(process.argv[1]).replaceAll('\\', '/') : '';
  } catch {
    return '';
  }
}

const script = mainScript();
const isBystander = /\/(?:node_modules|\.yarn|corepack)\//.test(script) && BYSTANDERS.test(script);
const isAroundTests = /^(?:pre|post)test/.test(process.env['npm_lifecycle_event'] ?? '');
const isThreadOfModuleHooks = !isMainThread && parentPort === null;
if (!isBystander && !isAroundTests && !isThreadOfModuleHooks)
  (module.require('./connect.js') as typeof import('./connect.js')).connect(script);
