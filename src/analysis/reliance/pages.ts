// Under a limit, a query's order decides which rows come, whatever is then done with them.
import type { Frame } from '../flow/frame.js';
import { QUERY_ENDS } from '../flow/queries.js';
import { memberOf } from '../flow/members.js';
import { itemAt } from '../flow/value.js';
import type { Output } from './outputs.js';

export function openPagesIn(frame: Frame): Output[] {
  const { module } = frame;
  if (!/limit|offset/i.test(module.text)) return [];
  const reads = [
    ...module.callsNamed(QUERY_ENDS),
    ...module.index.all('AwaitExpression').map(({ argument }) => argument),
  ];
  return reads.flatMap((node): Output[] => {
    const result = frame.valueOf(node);
    const order = result.order ?? memberOf(result, 'rows').order ?? itemAt(result, 0).order;
    return order?.isPage && order.module === module
      ? [{ node: order.node, order, subject: 'Which rows come here depends on' }]
      : [];
  });
}
