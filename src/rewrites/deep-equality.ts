import { abilitiesOf } from '../analysis/assertions/abilities.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { STRICT_EQUALITIES } from '../libraries/assertion-libraries.js';
import { unwrap } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { refuse, replace, type Edit, type Refusal } from './rewrite.js';

export const NO_DEEP_EQUALITY = refuse(
  "This assertion's library is not known to have a strict deep equality. Compare the whole value with one, without its order.",
);

/** Makes an assertion on text compare deeply, and as strictly as the text did. */
export function toDeepEquality(module: SourceModule, assertion: Assertion): Edit[] | Refusal {
  const { style, call, matcher, comparison, modifiers } = assertion;
  // The user has named a helper as a deep equality.
  if (style === 'helper') return [];
  const { deepEquality, isChai } = abilitiesOf(module, assertion);
  if (!deepEquality) return NO_DEEP_EQUALITY;
  const isStrict = matcher === deepEquality || STRICT_EQUALITIES.has(matcher) || (isChai && modifiers.includes('deep'));
  if (isStrict && (comparison === 'equal' || comparison === 'same')) return [];
  const callee = unwrap(call.callee);
  if (callee.type === 'MemberExpression' && !callee.computed) return [replace(callee.property, deepEquality)];
  return refuse(`Compare the parsed values with ${deepEquality}.`);
}
