import MagicString from 'magic-string';
import { Flow, type Surroundings } from '../../analysis/flow/flow.js';
import { consumerOf } from '../../analysis/syntax/ast.js';
import type { SourceModule } from '../../analysis/syntax/source-module.js';
import { RUNTIME_GLOBAL } from '../../hash/running-shuffle.js';
import { findObservations } from './observations.js';
import { findPins } from './pins.js';
import { SiteFinder } from './sites.js';
import type { Wrap } from './wrap.js';

const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);

/**
 * Puts a call to the runtime around each expression that may enumerate. Text is only inserted, and never a line
 * break or a statement, so lines, labels, hoisting and semicolon insertion all stay as they were.
 */
export function instrument(
  module: SourceModule,
  path: string,
  surroundings: Surroundings = {},
  observed: readonly number[] = [],
): string {
  const wraps: Wrap[] = [
    ...(observed.length > 0 ? findObservations(module, observed) : []),
    ...new SiteFinder(module, path).find(),
    ...findPins(new Flow(surroundings).frameOf(module)),
  ];
  const code = new MagicString(module.text);
  const outerFirst = wraps.toSorted((a, b) => a.node.range[0] - b.node.range[0] || b.node.range[1] - a.node.range[1]);
  for (const { node, call, args, continuesChain } of outerFirst) {
    const [start, end] = node.range;
    const [open, close] = node.type === 'SequenceExpression' ? ['(', ')'] : ['', ''];
    const space = /[\w$]/.test(module.text[start - 1] ?? '') ? ' ' : '';
    code.appendRight(
      start,
      `${space}${RUNTIME_GLOBAL}.${call}(${args.map((arg) => `${quoted(arg)}, `).join('')}${open}`,
    );
    code.prependLeft(end, `${close})`);
    const member = consumerOf(node);
    if (continuesChain && member.type === 'MemberExpression') {
      const gap = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
      gap.lastIndex = end;
      gap.exec(module.text);
      code.appendLeft(gap.lastIndex, member.computed ? '?.' : '?');
    }
  }
  return code.toString();
}
