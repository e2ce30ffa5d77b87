import { observedSide } from '../../analysis/assertions/compared-orders.js';
import { recogniseAssertion } from '../../analysis/assertions/recognise.js';
import type { SourceModule } from '../../analysis/syntax/source-module.js';
import type { Wrap } from './wrap.js';

/** Reports what the assertions at these offsets are given. */
export function findObservations(module: SourceModule, offsets: readonly number[]): Wrap[] {
  return module.index.all('CallExpression').flatMap((call): Wrap[] => {
    const assertion = offsets.includes(call.range[0]) ? recogniseAssertion(module, call) : undefined;
    return assertion?.comparison
      ? [{ node: observedSide(assertion).actual, call: 'observe', args: [`${module.file}:${call.range[0]}`] }]
      : [];
  });
}
