import type { Check } from '../analysis/reliance/file-analysis.js';
import { cureAtSource, IF_MEANT, relianceOn } from '../analysis/reliance/wording.js';

export const positionalAccess: Check = {
  name: 'no-positional-access',
  description: 'Disallow taking items by position out of an order nobody chose',
  find: (file) =>
    file.picks
      .filter(({ node }) => !file.assertionAround(node))
      .map(({ node, order, subject }) => ({
        node,
        order,
        problem: relianceOn(`${subject} relies on`, file.module, order),
        advice: `Look the item up by name, or ${cureAtSource(order.source)}. ${IF_MEANT}`,
      })),
};
