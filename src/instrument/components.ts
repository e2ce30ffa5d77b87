// What a component's compiler lets stand in its source.
import { RUNTIME_GLOBAL } from '../hash/running-shuffle.js';
import { RUNE, VUE_MACRO } from '../libraries/reactivity.js';
import { unicodeEscape } from '../report/text.js';
import { TEMPLATE_GLOBAL } from '../runtime/protocol.js';
import { callTaking, unwrap, type Node } from '../syntax/ast.js';
import { expressionAt, isInTemplate } from '../syntax/components/component.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Wrap } from './wrap.js';

/** How to write a call to the runtime. */
export interface Dialect {
  runtime: string;
  quoted: (text: string) => string;
}

export const SCRIPT: Dialect = {
  runtime: RUNTIME_GLOBAL,
  quoted: (text) => JSON.stringify(text).replace(/[\u2028\u2029]/g, unicodeEscape),
};

/** Either quote may end the attribute, and any name but a few globals is looked up on the component. */
const VUE_TEMPLATE: Dialect = {
  runtime: `${TEMPLATE_GLOBAL}.${RUNTIME_GLOBAL}`,
  quoted: (text) => `\`${text.replace(/[^\w/.:()-]/g, unicodeEscape)}\``,
};

export const dialectAt = ({ component }: SourceModule, { range }: Node): Dialect =>
  component?.framework === 'vue' && isInTemplate(component, range[0]) ? VUE_TEMPLATE : SCRIPT;

function isMacro(module: SourceModule, node: Node | undefined, names: RegExp): boolean {
  const call = node && unwrap(node);
  return call?.type === 'CallExpression' && names.test(module.textOf(call.callee));
}

export function suitsCompiler(module: SourceModule, { node, call, rawArgument }: Wrap): boolean {
  const { component, file } = module;
  if (/\.svelte(?:\.|$)/.test(file) && isMacro(module, node, RUNE)) return false;
  if (!component) return true;
  if (isMacro(module, node, VUE_MACRO) || isMacro(module, callTaking(node)?.call, VUE_MACRO)) return false;
  const [start, end] = node.range;
  if (!isInTemplate(component, start)) return true;
  const around = expressionAt(component, start);
  const isWritten = around !== undefined && start < end && end <= around.range[1];
  return isWritten && around.quote !== '' && call !== 'pattern' && !rawArgument;
}
