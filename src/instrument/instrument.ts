import MagicString from 'magic-string';
import type { Surroundings } from '../analysis/flow/frame.js';
import { Flow } from '../analysis/flow/flow.js';
import { consumerOf } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { RUNTIME_GLOBAL } from '../hash/running-shuffle.js';
import { dialectAt, SCRIPT, suitsCompiler } from './components.js';
import { findConcurrencySites } from './concurrency-sites.js';
import { findAsks, findDeclaredSources } from './asks.js';
import { findHandOvers } from './hand-overs.js';
import { findObservations, observedStatements } from './observations.js';
import { findPins } from './pins.js';
import { findSharedState } from './shared-state.js';
import type { IdOf } from './site-ids.js';
import { SiteFinder } from './sites.js';
import { findQuerySites } from './varying-sites.js';
import type { Wrap } from './wrap.js';

/** What only a few runs need to see, and so only their code carries. */
export interface Probes {
  /** The offsets of the assertions whose values are reported. */
  observed?: readonly number[] | undefined;
  handOvers?: boolean;
  /** An SQL driver is installed, so a call may end in it. */
  hasDriver?: boolean;
}

/**
 * Puts a call to the runtime around each expression that may enumerate. Text is only inserted, and never a line
 * break or, but for a probe, a statement, so lines, labels, hoisting and semicolon insertion all stay as they were.
 */
export function instrument(
  module: SourceModule,
  idOf: IdOf,
  surroundings: Surroundings = {},
  { observed = [], handOvers = false, hasDriver = false }: Probes = {},
): string {
  const frame = new Flow(surroundings).frameOf(module);
  // Of two wraps around one expression, the earlier is the outer.
  const wraps: Wrap[] = [
    ...(observed.length > 0 ? findObservations(module, observed) : []),
    ...(handOvers ? findHandOvers(module) : []),
    ...findSharedState(module),
    ...findConcurrencySites(module, idOf),
    ...new SiteFinder(frame, idOf).find(),
    ...findPins(frame),
    ...findDeclaredSources(module, idOf, surroundings),
    ...findQuerySites(module, idOf).sort((a, b) => Number(a.call === 'builder') - Number(b.call === 'builder')),
    ...findAsks(module, idOf, hasDriver),
  ];
  const code = new MagicString(module.text);
  const outerFirst = wraps
    // After `@` the grammar allows only a name and one call.
    .filter((wrap) => module.text[wrap.node.range[0] - 1] !== '@' && suitsCompiler(module, wrap))
    .sort(
      (a, b) =>
        a.node.range[0] - b.node.range[0] ||
        b.node.range[1] - a.node.range[1] ||
        Number(a.isInnermost ?? false) - Number(b.isInnermost ?? false),
    );
  for (const { node, call, args, rawArgument, asThunk, continuesChain } of outerFirst) {
    const [start, end] = node.range;
    const { runtime, quoted } = dialectAt(module, node);
    if (node.type === 'ArrayPattern') {
      const bracket = module.text.lastIndexOf(']', node.typeAnnotation?.range[0] ?? end - 1);
      code.appendRight(start, `{ [${runtime}.${call}(${args.map(quoted).join()}, {})]: `);
      code.prependLeft(bracket + 1, ' }');
      continue;
    }
    const [open, close] = asThunk ? ['() => (', ')'] : node.type === 'SequenceExpression' ? ['(', ')'] : ['', ''];
    const space = /[\w$]/.test(module.text[start - 1] ?? '') ? ' ' : '';
    code.appendRight(
      start,
      `${space}${runtime}.${call}(${[...args.map(quoted), ...(rawArgument ? [rawArgument] : [])].map((arg) => `${arg}, `).join('')}${open}`,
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
  for (const { node, start, failure } of observed.length > 0 ? observedStatements(module, observed) : [])
    code
      .appendLeft(node.range[0], `try { ${RUNTIME_GLOBAL}.observe(${SCRIPT.quoted(start)});`)
      .appendLeft(node.range[1], `} catch { ${RUNTIME_GLOBAL}.observe(${SCRIPT.quoted(failure)}) }`);
  return code.toString();
}
