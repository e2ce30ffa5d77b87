import { TEXT_TAG } from '../../libraries/functions.js';
import { unwrap, type MethodCall, type Node, type TSESTree } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';
import { detached, TEXT, worstOf, type Value } from './value.js';

export const makesText = (module: SourceModule, { tag }: TSESTree.TaggedTemplateExpression): boolean =>
  TEXT_TAG.test(module.textOf(tag));

/** `new Intl.ListFormat('en').format(names)` */
export function formatsList(module: SourceModule, { name, receiver }: MethodCall): boolean {
  const made = name === 'format' ? unwrap(module.bindings.constantValue(unwrap(receiver)) ?? receiver) : undefined;
  return made?.type === 'NewExpression' && module.textOf(made.callee) === 'Intl.ListFormat';
}

/** Text made of parts. A list among them is joined with commas. */
export function concatenation(frame: Frame, parts: readonly Node[]): Value {
  const ordered = parts
    .map((part) => frame.valueOf(part))
    .filter((value) => value.order && !value.single && (value.kind === 'text' || value.kind === 'list'));
  const order = worstOf(ordered.map((value) => value.order));
  const piece = ordered.find((value) => value.order === order);
  if (!piece) return TEXT;
  return piece.kind === 'list' ? { kind: 'text', order: detached(order), separator: ',' } : piece;
}
