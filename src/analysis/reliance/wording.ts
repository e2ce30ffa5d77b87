import { cureForRows } from '../../libraries/queries.js';
import { needsSortKey } from '../../libraries/sources.js';
import { dirname } from 'node:path';
import type { Frame } from '../flow/frame.js';
import type { Order } from '../flow/value.js';
import { explainOrder, type Source } from '../../order.js';
import { relativePath } from '../../project/paths.js';

/** "Object.keys() on line 4", or with the file's path when the order arises in another one. */
export function describeOrigin({ module: here, flow }: Frame, { source, module, node }: Order): string {
  const { line } = module.placeOf(node);
  if (module.file === here.file) return `${source.label} on line ${line}`;
  return `${source.label} in ${relativePath(flow.surroundings.root ?? dirname(here.file), module.file)}:${line}`;
}

/** "`subject` the order of <origin>. <Why that order cannot be trusted.>" */
export const relianceOn = (subject: string, here: Frame, order: Order): string =>
  `${subject} the order of ${describeOrigin(here, order)}. ${explainOrder(order.source)}`;

/** How to give the order a definition where it arises. */
export function cureAtSource(source: Source): string {
  const { kind } = source;
  if (kind === 'rows') return cureForRows(source);
  if (kind === 'completion') return 'use the result of Promise.all, or sort afterwards';
  if (kind === 'json') return 'use a canonical form such as canonicalStringify()';
  return kind === 'files' ? 'sort the listing' : 'sort where the order arises';
}

export const IF_MEANT = 'If the order is meant, say so with `// @ordered: reason`.';

export function adviceForTest(source: Source, compares: 'list' | 'text' | 'unknown'): string {
  if (source.kind === 'json' && compares !== 'unknown')
    return `Compare the parsed value instead of the text. ${IF_MEANT}`;
  if (needsSortKey(source)) return `${capitalised(cureAtSource(source))}. ${IF_MEANT}`;
  const relax = {
    list: 'Compare with bag()',
    text: 'Compare the pieces with bag()',
    unknown: 'Compare without order, with bag()',
  };
  return `${relax[compares]}, or ${cureAtSource(source)}. ${IF_MEANT}`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
