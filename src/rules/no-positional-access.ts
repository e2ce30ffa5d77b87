import { cureAtSource, IF_MEANT, relianceOn } from '../analysis/reliance/wording.js';
import { sortUnlessMeant } from '../rewrites/sort-at-origin.js';
import type { Rule } from './rule.js';
import { anyItemMayDo, mayTakeOnlyItem, seemsMeant } from '../analysis/reliance/doubts.js';

export const positionalAccess: Rule<'no-positional-access'> = {
  name: 'no-positional-access',
  description: 'Disallow taking items by position out of an order nobody chose',
  strictAdds: 'orders that seem meant, and picks of any item or of the only one',
  find: (file) =>
    file.picks
      .filter(({ node }) => !file.assertionAround(node))
      .map((pick) => ({
        node: pick.node,
        order: pick.order,
        problem: relianceOn(`${pick.subject} relies on`, file.frame, pick.order),
        advice: `Look the item up by name, or ${cureAtSource(pick.order.source)}. ${IF_MEANT}`,
        isDoubtful:
          mayTakeOnlyItem(file, pick, undefined) || anyItemMayDo(file, pick) || seemsMeant(file, pick.node, pick.order),
      })),
  repair: sortUnlessMeant,
};
