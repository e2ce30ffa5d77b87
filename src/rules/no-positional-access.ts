import { cureAtSource, IF_MEANT, relianceOn } from '../analysis/reliance/wording.js';
import { sortUnlessMeant } from '../rewrites/sort-at-origin.js';
import type { Rule } from './rule.js';

export const positionalAccess: Rule<'no-positional-access'> = {
  name: 'no-positional-access',
  description: 'Disallow taking items by position out of an order nobody chose',
  find: (file) =>
    file.picks
      .filter(({ node }) => !file.assertionAround(node))
      .map(({ node, order, subject }) => ({
        node,
        order,
        problem: relianceOn(`${subject} relies on`, file.frame, order),
        advice: `Look the item up by name, or ${cureAtSource(order.source)}. ${IF_MEANT}`,
      })),
  repair: sortUnlessMeant,
};
