import { abilitiesOf } from '../analysis/assertions/abilities.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { unwrap } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Rewrite } from './rewrite.js';

const ASSERT_FORMS: Record<string, string> = {
  deepEqual: 'sameDeepMembers',
  sameOrderedMembers: 'sameMembers',
  sameDeepOrderedMembers: 'sameDeepMembers',
};
const CHAIN_END = /(?:(?:be\.)?(?:deep\.)?(?:eqls?|equals?|eq)|(?:ordered\.deep|deep\.ordered|ordered)\.members)$/;

/** chai's own `members` counts duplicates, so for a whole list it needs no import. None for any other assertion. */
export function withMembers(module: SourceModule, assertion: Assertion): Rewrite | undefined {
  const { call, style, matcher, modifiers } = assertion;
  const callee = unwrap(call.callee);
  const ending = (length: number, text: string): Rewrite => ({
    title: "Compare with chai's members",
    edits: [{ range: [callee.range[1] - length, callee.range[1]], text }],
    needs: [],
  });
  if (callee.type !== 'MemberExpression' || callee.computed || !abilitiesOf(module, assertion).isChai) return undefined;
  if (style === 'assert') {
    const form = ASSERT_FORMS[matcher];
    return form === undefined ? undefined : ending(matcher.length, form);
  }
  const [end] = CHAIN_END.exec(module.textOf(callee)) ?? [];
  // `include.ordered.members` is about a prefix, and a flag such as `deep` would carry over to the rest of a chain.
  if (!end || modifiers.some((word) => /^(?:include|contain)/.test(word)) || call.parent.type === 'MemberExpression')
    return undefined;
  return ending(end.length, matcher === 'members' ? end.replace('ordered.', '') : 'have.deep.members');
}
