import { fileListingNamed, promiseOfListing } from '../../libraries/listings.js';
import { keyName, unwrap, type Call, type MethodCall, type Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';
import { sorted } from './sorting.js';
import { TEXT, type Value } from './value.js';

/** What the source shows for an option of a call. */
function optionOf({ bindings }: SourceModule, call: Call, name: string): Node | undefined {
  const options = call.arguments
    .slice(1)
    .map((argument) => unwrap(bindings.constantValue(unwrap(argument)) ?? argument))
    .find((node) => node.type === 'ObjectExpression');
  const option = options?.properties.findLast((property) => property.type === 'Property' && keyName(property) === name);
  return option?.type === 'Property' ? unwrap(option.value) : undefined;
}

/** The result of a call, if `name` is that of a function which lists files. */
export function listedFiles({ module, flow }: Frame, call: Call, name: string): Value | undefined {
  const source = fileListingNamed(name);
  if (!source) return undefined;
  const list: Value = { kind: 'list', item: optionOf(module, call, 'withFileTypes') ? undefined : () => TEXT };
  const { sortsUnless } = promiseOfListing(name, (from) => flow.surroundings.majorOf?.(from, module.file));
  if (sortsUnless !== undefined) {
    const option = optionOf(module, call, sortsUnless);
    if (option?.type !== 'Literal' || !option.value) return sorted(list);
  }
  return { ...list, order: { source, module, node: call } };
}

/** A file system that is passed in, or kept in memory, has the methods of node:fs and promises no more. */
export function listedByInjected(frame: Frame, { call, name }: MethodCall, callee: Value): Value | undefined {
  const isInjected =
    /^readdir(?:Sync)?$/.test(name) &&
    call.arguments.length <= 3 &&
    callee.kind === 'unknown' &&
    !fileListingNamed(callee.name ?? '');
  return isInjected ? listedFiles(frame, call, `fs:${name}`) : undefined;
}
