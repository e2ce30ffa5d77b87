import { abilitiesOf } from '../analysis/assertions/abilities.js';
import type { Assertion } from '../analysis/assertions/recognise.js';
import { observedSide } from '../analysis/assertions/compared-orders.js';
import { majorVersionOf } from '../analysis/assertions/surroundings.js';
import { unwrap, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { styleOf } from './file-style.js';
import type { Rewrite } from './rewrite.js';
import { isSurelyArray } from './syntax.js';

const CHAIN_END = /(?:be\.)?(?:deep\.)?(?:eqls?|equals?|eq)$/;

/** Since chai 5, `members` takes a Set too. */
const letsSetsPass = (module: SourceModule, list: Node): boolean =>
  (majorVersionOf(module, 'chai') ?? 5) >= 5 && !isSurelyArray(module, list);

/** What follows `to.` to compare a list without its order. */
export function membersChain(module: SourceModule, list: Node): string {
  const { quote } = styleOf(module);
  return letsSetsPass(module, list) ? `be.an(${quote}array${quote}).that.has.deep.members` : 'have.deep.members';
}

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
  const { actual } = observedSide(assertion);
  if (style === 'assert')
    return matcher === 'deepEqual' && !letsSetsPass(module, actual)
      ? ending(matcher.length, 'sameDeepMembers')
      : undefined;
  const [end] = CHAIN_END.exec(module.textOf(callee)) ?? [];
  // `include` is about a part, and a flag such as `deep` would carry over to the rest of a chain.
  if (!end || modifiers.some((word) => /^(?:include|contain)/.test(word)) || call.parent.type === 'MemberExpression')
    return undefined;
  return ending(end.length, membersChain(module, actual));
}
