import { anyItemWillDo } from '../analysis/fixed/any-item.js';
import { isGuardedToOne } from '../analysis/fixed/at-most-one.js';
import { titlesAround } from '../analysis/fixed/test-titles.js';
import { registersTests } from '../analysis/fixed/test-registration.js';
import type { Frame } from '../analysis/flow/frame.js';
import { asLoop, visitedBy, type Loop } from '../analysis/flow/loops.js';
import { narrowingOf } from '../analysis/flow/predicates.js';
import { repetitionOf } from '../analysis/flow/repetition.js';
import { partsOf } from '../analysis/flow/stringify.js';
import { isUnspecified, sequenceOf, worstOf, type Order } from '../analysis/flow/value.js';
import { FILE_WRITERS, MERGE_FUNCTIONS } from '../libraries/sinks.js';
import {
  asMethodCall,
  calleeName,
  contains,
  findAncestor,
  isFunction,
  soleResult,
  stringOf,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import { choiceIn, numberingIn, stepIn } from '../analysis/reliance/loop-outcomes.js';
import { capitalised, cureAtSource, IF_MEANT, relianceOn } from '../analysis/reliance/wording.js';
import { sortUnlessMeant } from '../rewrites/sort-at-origin.js';
import type { Rule } from './rule.js';
import { isTestCode } from '../analysis/fixed/test-code.js';
import { orderOfEnumeration } from '../analysis/flow/enumeration.js';
import { memberOf } from '../analysis/flow/members.js';
import { openAggregatesIn } from '../analysis/reliance/aggregates.js';
import { openPagesIn } from '../analysis/reliance/pages.js';
import { escapesIn } from '../analysis/reliance/escapes.js';
import { exportedResultsIn, messagesIn, racesForKeyIn, type Output } from '../analysis/reliance/outputs.js';
import { STRINGIFY } from '../libraries/sources.js';

function writtenFile(frame: Frame, call: Call): Output[] {
  const name = calleeName(call) ?? '';
  const content = call.arguments[FILE_WRITERS.get(name) ?? -1];
  if (!content) return [];
  const value = frame.valueOf(content);
  const inContent = value.kind === 'text' ? [value.order] : [value, ...partsOf(value)].map(sequenceOf);
  // `writeJson(file, data)` stringifies for itself.
  if (/json/i.test(name) && value.kind === 'object' && !value.literal)
    inContent.push(
      orderOfEnumeration(frame, value, { source: STRINGIFY, part: 'entries', node: call, subject: content }),
    );
  const appended = name.startsWith('append') ? repetitionOf(frame, call, frame.module.program).order : undefined;
  const order = worstOf([...inContent, appended]);
  return order ? [{ node: call, order, subject: 'What is written here follows' }] : [];
}

/** A bundler's plugin writes its files with `this.emitFile({ source })`. */
function emittedFile(frame: Frame, call: Call): Output[] {
  const { kind, order } = memberOf(frame.valueOf(call.arguments[0]), 'source');
  return kind === 'text' && order ? [{ node: call, order, subject: 'What is written here follows' }] : [];
}

/** `Object.assign({}, ...parts)` lets the last part win. */
function mergedSpread(frame: Frame, call: Call): Output[] {
  const spread = call.arguments.find((argument) => argument.type === 'SpreadElement');
  const order = spread && sequenceOf(frame.valueOf(spread.argument));
  return order ? [{ node: call, order, subject: 'Which item wins here depends on' }] : [];
}

/** `find` picks the first of several, unless it looks one item up or only asks whether there is one. */
function firstFound(frame: Frame, loop: Loop, callback: Node): Node | undefined {
  if (!/^find(?:Last)?(?:Index)?$/.test(loop.method ?? '') || !isFunction(callback)) return undefined;
  const test = soleResult(callback);
  const onlyAsks = anyItemWillDo(frame.module, loop.node);
  const looksUp = test && narrowingOf(frame.module, test, loop.item) && !loop.method?.endsWith('Index');
  // As the condition of a loop, it is asked again until every match is taken.
  const statement = findAncestor(loop.node, ({ type }) => type.endsWith('Statement'));
  return onlyAsks || looksUp || statement?.type === 'WhileStatement' ? undefined : loop.node;
}

/** `if (found) return found` ends a search for one thing. */
function returnsHit({ module }: Frame, choice: Node): boolean {
  const guard = findAncestor(choice, ({ type }) => type !== 'BlockStatement');
  const hit = choice.type === 'ReturnStatement' ? choice.argument : null;
  return hit !== null && guard?.type === 'IfStatement' && module.sameText(guard.test, hit);
}

const BY_EXTENSION = /\b(?:extname\(|endsWith\(['"`]\.)/;

/** A test searches a directory that it filled itself for one file, and so does a helper that goes by part of a name. */
const findsOwnFile = ({ module }: Frame, callback: Node): boolean =>
  titlesAround(module, callback).length > 0 ||
  (isTestCode(module, callback) && !BY_EXTENSION.test(module.textOf(callback)));

/** A test knows what it has put in, so it picks one row out even by a trait that many could share. */
const looksUpInTest = ({ module }: Frame, callback: Node): boolean =>
  titlesAround(module, callback).length > 0 &&
  module.index.within(callback, 'BinaryExpression').some(({ operator }) => operator.startsWith('=='));

/** `` entry.startsWith(`${id}-`) `` looks for the one item of that id. */
function looksUpByPart({ module }: Frame, callback: Node): boolean {
  const { name, call } = (isFunction(callback) && asMethodCall(soleResult(callback))) || {};
  const [given] = /^(?:startsWith|includes)$/.test(name ?? '') ? call!.arguments : [];
  const part = given && unwrap(module.bindings.constantValue(given) ?? given);
  return (
    part !== undefined &&
    isFunction(callback) &&
    !module.bindings.isMentioned(callback.params[0], part) &&
    /(?:\b(?:_?id|name|hash)|[a-z](?:Id|Name|Hash))\b/.test(module.textOf(part)) &&
    stringOf(part) === undefined
  );
}

function loopOutcomes(frame: Frame, node: Node, strict: boolean): Output[] {
  const loop = asLoop(frame, node);
  if (!loop) return [];
  const numbering = numberingIn(frame, loop);
  const choice = firstFound(frame, loop, node) ?? choiceIn(frame, loop);
  const step = stepIn(frame, loop);
  if (!numbering && !choice && !step) return [];
  const list = visitedBy(frame, loop);
  const order = sequenceOf(list);
  const findsFile = choice === loop.node && order?.source.kind === 'files';
  if (!strict && choice === loop.node && (looksUpInTest(frame, node) || looksUpByPart(frame, node))) return [];
  if (!strict && choice && (findsFile ? findsOwnFile(frame, node) : returnsHit(frame, choice))) return [];
  if (
    !order ||
    !(strict || isUnspecified(order)) ||
    registersTests(frame.module, loop.over) ||
    isGuardedToOne(frame.module, loop.over, loop.node)
  )
    return [];
  if (numbering) return [{ node: numbering, order, subject: 'This numbering follows' }];
  if (step && !choice) return [{ ...step, order }];
  return choice && !list.narrowed ? [{ node: choice, order, subject: 'Which item wins here depends on' }] : [];
}

export const unstableOutput: Rule<'no-unstable-output'> = {
  name: 'no-unstable-output',
  description: 'Disallow files, numberings and first-wins or last-wins choices that follow an unspecified order',
  strictAdds: 'incidental orders, messages, and orders that are handed to other code',
  find(file, strict) {
    const { frame, module } = file;
    const { index } = module;
    const isWanted = (order: Order | undefined): order is Order =>
      strict ? order !== undefined : isUnspecified(order);
    const loops = (
      [
        'ForOfStatement',
        'ForInStatement',
        'ForStatement',
        'WhileStatement',
        'ArrowFunctionExpression',
        'FunctionExpression',
      ] as const
    ).flatMap((type): readonly Node[] => index.all(type));
    const files = module
      .callsNamed([...FILE_WRITERS.keys(), 'emitFile'])
      .flatMap((call) => (calleeName(call) === 'emitFile' ? emittedFile(frame, call) : writtenFile(frame, call)))
      .filter(({ order }) => isWanted(order));
    const merges = module
      .callsNamed(MERGE_FUNCTIONS)
      .flatMap((call) => mergedSpread(frame, call))
      .filter(({ order }) => isWanted(order));
    const others = [...merges, ...loops.flatMap((node) => loopOutcomes(frame, node, strict))];
    const isReported = (node: Node): boolean =>
      files.some((written) => contains(written.node, node)) || file.picks.some((pick) => pick.node === node);
    const plain = [...files, ...others.filter(({ node }) => !isReported(node))];
    // One finding is enough to have an order settled where it arises.
    const further = (strict ? [...messagesIn(frame), ...exportedResultsIn(frame)] : []).filter(
      ({ node, order }) =>
        !plain.some((other) => other.order.node === order.node) &&
        !file.picks.some((pick) => contains(node, pick.node)),
    );
    const seen = [
      ...plain,
      ...(strict ? [...racesForKeyIn(frame), ...openAggregatesIn(module), ...openPagesIn(frame)] : []),
      ...further,
    ];
    const unseen = (strict ? escapesIn(frame) : []).filter(
      ({ order }) => ![...seen, ...file.picks].some((other) => other.order.node === order.node),
    );
    return [...seen, ...unseen].map(({ node, order, subject }): Reliance => ({
      node,
      order,
      problem: relianceOn(subject, frame, order),
      advice: `${capitalised(cureAtSource(order.source))}. ${IF_MEANT}`,
    }));
  },
  repair: sortUnlessMeant,
};
