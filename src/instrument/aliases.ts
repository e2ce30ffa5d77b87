import type { Frame } from '../analysis/flow/frame.js';
import { calleeName, isFunction, unwrap, type Call } from '../syntax/ast.js';
import { importOf } from '../syntax/qualified-name.js';

/** Following a callee may parse other files, so that is kept for names that hint at what they stand for. */
const SUGGESTIVE = /(?:keys|values|entries|pairs|names|stringify|json)(?:Of)?$|dir|glob|^ls$|^list/i;

function isWorthFollowing({ module }: Frame, call: Call): boolean {
  if (call.arguments.length === 0) return false;
  if (SUGGESTIVE.test(calleeName(call) ?? '')) return true;
  const callee = unwrap(call.callee);
  const binding = callee.type === 'Identifier' ? module.bindings.resolve(callee) : undefined;
  if (!binding || importOf(binding) || binding.declaration.type !== 'VariableDeclarator') return false;
  const { init } = binding.declaration;
  return !init || !(isFunction(init) || init.type === 'CallExpression' || init.type === 'AwaitExpression');
}

/**
 * The qualified name of the global or library function that a call may reach through an alias that only the flow
 * can follow: one that another file exports, an object holds, or a condition picks.
 */
export const aliasedCallee = (frame: Frame, call: Call): string | undefined =>
  isWorthFollowing(frame, call) ? frame.valueOf(call.callee).name : undefined;
