import { handlesOf, poolBehind } from '../analysis/flow/pools.js';
import { CONCURRENCY_LIBRARIES, runnerNamed, SUBMIT_METHODS } from '../libraries/concurrency/index.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  enclosingFunction,
  isFunction,
  isOptional,
  rootOf,
  type Call,
  type Node,
} from '../syntax/ast.js';
import { memberOfName, qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { IdOf } from './site-ids.js';
import type { Wrap } from './wrap.js';

/** A path that can be read a second time, on one line. */
const PLAIN_PATH = /^[\w$]+(?:\.#?[\w$]+)*$/;
/** A pool from another file is told at run time. Its name says where it is worth a look. */
const POOL_NAME = /(?:limit(?:er|ed)?|pool|queue|throttle|\bq)$/i;
const ERROR_NAME = /^_?(?:e|err|error)?$/;
const LISTENS = /^(?:on|once|add\w*Listener|prepend\w*Listener|then|catch|finally|use|subscribe|watch\w*|Promise)$/;

const isGiven = (node: Node | undefined): node is Node => node !== undefined && node.type !== 'SpreadElement';

/** `Bluebird.resolve(list).map(work)` is `Bluebird.map(list, work)`. */
function isChainedRunner(module: SourceModule, call: Call): boolean {
  const method = asMethodCall(call);
  if (method?.receiver.type !== 'CallExpression' || !/^(?:map|filter)$/.test(method.name)) return false;
  const root = qualifiedName(module, rootOf(method.receiver));
  return root !== undefined && runnerNamed(memberOfName(root, method.name))?.library.promiseShape !== undefined;
}

function inCall(module: SourceModule, call: Call, idOf: IdOf): Wrap[] {
  const [first] = call.arguments;
  if (!isGiven(first)) return [];
  const name = qualifiedName(module, call.callee) ?? '';
  const runner = runnerNamed(name);
  const work = runner && call.arguments[runner.work];
  if (runner && isGiven(work)) {
    const style = runner.library.usesCallbacks ? 'callbacks' : 'promises';
    return [{ node: work, call: 'work', args: [idOf(call), runner.form, style] }];
  }
  if (isChainedRunner(module, call)) return [{ node: first, call: 'work', args: [idOf(call), 'each', 'promises'] }];
  if (name === 'fetch' && call.callee.type === 'Identifier' && !isOptional(call))
    return [{ node: call.callee, call: 'fetcher', args: [] }];
  for (const { handle, method } of handlesOf(call)) {
    const task = call.arguments[Number(method === 'map')];
    if (!SUBMIT_METHODS.has(method) || !isGiven(task) || /Literal$/.test(task.type)) continue;
    const isPath = handle.type === 'Identifier' || handle.type === 'MemberExpression';
    const path = isPath ? module.textOf(handle) : '';
    if (!PLAIN_PATH.test(path) || path.startsWith('super.')) continue;
    if (POOL_NAME.test(path) || poolBehind(module, handle, method))
      return [{ node: task, call: 'task', args: [idOf(call)], rawArgument: path }];
  }
  return [];
}

/** The argument that is called once, when the I/O that a call starts has ended. */
function callbackOf(module: SourceModule, call: Call): Node | undefined {
  const name = calleeName(call) ?? '';
  // A timer that is kept may be cleared, and must not fire after that.
  if (/^set(?:Timeout|Immediate)$/.test(name))
    return /^(?:ExpressionStatement|ArrowFunctionExpression)$/.test(consumerOf(call).type)
      ? call.arguments[0]
      : undefined;
  const last = call.arguments.at(-1);
  if (!last || LISTENS.test(name) || runnerNamed(qualifiedName(module, call.callee) ?? '')) return undefined;
  if (!isFunction(last))
    return last.type === 'Identifier' && module.bindings.isMentioned(enclosingFunction(call)?.params.at(-1), last)
      ? last
      : undefined;
  const [error] = last.params;
  const isFromFiles = qualifiedName(module, call.callee)?.startsWith('fs:') === true;
  return !last.async && (isFromFiles || (error?.type === 'Identifier' && ERROR_NAME.test(error.name)))
    ? last
    : undefined;
}

const CALLBACK_PACKAGES = CONCURRENCY_LIBRARIES.flatMap(({ usesCallbacks, packages }) =>
  usesCallbacks ? packages : [],
);
const NAMES_CALLBACK_PACKAGE = new RegExp(`['"](?:${CALLBACK_PACKAGES.join('|')})['"/]`);

/** Where work is handed to a concurrency library, where such work is called back, and where a request is made. */
export function findPoolSites(module: SourceModule, idOf: IdOf): Wrap[] {
  const calls = module.index.all('CallExpression');
  const callbacks = NAMES_CALLBACK_PACKAGE.test(module.text) ? calls.map((call) => callbackOf(module, call)) : [];
  return [
    ...calls.flatMap((call) => inCall(module, call, idOf)),
    ...callbacks.filter(isGiven).map((node): Wrap => ({ node, call: 'afterIo', args: [] })),
  ];
}
