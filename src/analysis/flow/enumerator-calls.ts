import { enumeratorNamed, type Part } from '../../libraries/sources.js';
import type { Source } from '../../order.js';
import { calleeName, unwrap, type Call } from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';

type EnumeratorCalls = Map<Call, Source & { part: Part }>;

const MAY_ENUMERATE = /keys|values|entries|pairs|names/i;

/** The calls of `Object.keys` and its family in a file, under any alias. */
export const enumeratorCalls: (module: SourceModule) => EnumeratorCalls = perModule((module) => {
  const found: EnumeratorCalls = new Map();
  // An alias, too, has to mention the real name somewhere.
  for (const call of MAY_ENUMERATE.test(module.text) ? module.index.all('CallExpression') : []) {
    const isCandidate =
      call.arguments.length === 1 &&
      (unwrap(call.callee).type === 'Identifier' || MAY_ENUMERATE.test(calleeName(call) ?? ''));
    const enumerator = isCandidate ? enumeratorNamed(qualifiedName(module, call.callee) ?? '') : undefined;
    if (enumerator) found.set(call, enumerator);
  }
  return found;
});
