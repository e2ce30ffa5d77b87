// Where an order leaves the code without being written to a file: in a message, or as what a module hands out.
import { isTestCode } from '../fixed/test-code.js';
import type { Frame, Order, Value } from '../flow/frame.js';
import { loopsAround } from '../flow/loops.js';
import { isAssembledText } from '../flow/assembled-text.js';
import { repetitionOf } from '../flow/repetition.js';
import { functionsIn, resultsOf } from '../flow/sorting.js';
import { partsOf } from '../flow/stringify.js';
import { isUnspecified, sequenceOf, worstOf } from '../flow/value.js';
import { PRINTER, PRINTING_METHODS } from '../../libraries/sinks.js';
import {
  asMethodCall,
  calleeName,
  consumerOf,
  enclosingFunction,
  findAncestor,
  isClass,
  outermost,
  rootOf,
  unwrap,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

export interface Output {
  node: Node;
  order: Order;
  subject: string;
}

/** JSON is data, whose reader looks keys up by name. With an indent it is made to be stored, read and compared as text. */
const isData = ({ source, node }: Order): boolean =>
  source.kind === 'json' && !(node.type === 'CallExpression' && node.arguments.length > 2);

export const orderOfText = ({ kind, order }: Value): Order | undefined =>
  kind === 'text' && order && !isData(order) ? order : undefined;

/** JSON in a message shows a value to whoever looks for a fault. */
const orderOfMessage = (value: Value): Order | undefined =>
  value.order?.source.kind === 'json' ? undefined : orderOfText(value);

const unspecifiedIn = (value: Value): Order | undefined =>
  [value, ...partsOf(value)].map(sequenceOf).find(isUnspecified);

/** An object, a Map or a Set prints in the order in which it was filled. */
const fillOf = (value: Value): Order | undefined =>
  [value, ...partsOf(value)]
    .map(({ kind, order }) => (/^(?:object|map|set)$/.test(kind) ? order : undefined))
    .find(isUnspecified);

function prints(module: SourceModule, node: Node): boolean {
  const method = asMethodCall(unwrap(node));
  return method !== undefined && PRINTING_METHODS.includes(method.name) && PRINTER.test(module.textOf(method.receiver));
}

/** A loop that does other work too reports progress or a fault for each item, and is no listing. */
function onlyPrints(module: SourceModule, node: Node | null): boolean {
  switch (node?.type) {
    case undefined:
    case 'ContinueStatement':
      return true;
    case 'VariableDeclaration':
      return module.index.within(node, 'AwaitExpression').length === 0;
    case 'BlockStatement':
      return node.body.every((statement) => onlyPrints(module, statement));
    case 'IfStatement':
      return onlyPrints(module, node.consequent) && onlyPrints(module, node.alternate);
    default:
      return prints(module, node!.type === 'ExpressionStatement' ? node!.expression : node!);
  }
}

/** Errors and printed lines that list things. */
export function messagesIn(frame: Frame): Output[] {
  const { module } = frame;
  const errors = module.index.all('NewExpression').flatMap((node): Output[] => {
    const [text] = /Error$|Exception$/.test(calleeName(node) ?? '') ? node.arguments : [];
    const order = isAssembledText(frame, text) ? orderOfMessage(frame.valueOf(text)) : undefined;
    return order ? [{ node, order, subject: 'This message follows' }] : [];
  });
  const printed = module.callsNamed(PRINTING_METHODS).flatMap((node): Output[] => {
    if (!prints(module, node)) return [];
    const values = node.arguments.map((argument) => frame.valueOf(argument));
    const [loop] = loopsAround(frame, node);
    const isListing =
      loop && onlyPrints(module, loop.body) && module.bindings.isMentioned(loop.item ?? loop.counter, loop.body);
    const rounds = isListing ? repetitionOf(frame, node, enclosingFunction(loop.node) ?? module.program) : undefined;
    const order = worstOf([
      ...values.map((value) => orderOfMessage(value) ?? unspecifiedIn(value) ?? fillOf(value)),
      rounds?.order,
    ]);
    return order ? [{ node, order, subject: 'What is printed here follows' }] : [];
  });
  return [...errors, ...printed];
}

export function isExported(module: SourceModule, start: Node, hops = 0): boolean {
  const holder = consumerOf(start);
  const isNamedInExport = (id: Node | null | undefined): boolean =>
    hops < 2 && module.bindings.usesOf(id).some((use) => isExported(module, use, hops + 1));
  if (holder.type.startsWith('Export') || holder.type === 'TSExportAssignment') return true;
  if (start.type === 'FunctionDeclaration' || start.type === 'ClassDeclaration') return isNamedInExport(start.id);
  switch (holder.type) {
    case 'VariableDeclarator':
      return holder.parent.parent.type === 'ExportNamedDeclaration' || isNamedInExport(holder.id);
    case 'AssignmentExpression':
      return holder.right === outermost(start) && /^(?:module|exports)$/.test(module.textOf(rootOf(holder.left)));
    case 'Property':
      return isExported(module, holder.parent, hops);
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return (
        holder.key.type !== 'PrivateIdentifier' &&
        holder.accessibility !== 'private' &&
        isExported(module, findAncestor(holder, isClass)!, hops)
      );
    default:
      return false;
  }
}

/** What exported functions return: a listing or the results of concurrent work, or a text that lists things. */
export function exportedResultsIn(frame: Frame): Output[] {
  const { module } = frame;
  if (isTestCode(module, module.program)) return [];
  const mayList = /dir|glob|walk|klaw|Promise\.all|\.then\(/i.test(module.text);
  const functions = functionsIn(module).filter((fn) => isExported(module, fn));
  return functions.flatMap((fn) =>
    resultsOf(module, fn).flatMap((node): Output[] => {
      if (node.type.startsWith('JSX') || !(mayList || isAssembledText(frame, node))) return [];
      const value = frame.valueOf(node);
      const order = orderOfText(value) ?? unspecifiedIn(value);
      // Most queries return rows in no order, and that is a fault only where something relies on it.
      const isOwn = order?.module === module && (order.source.kind !== 'rows' || value.kind === 'text');
      return isOwn ? [{ node, order, subject: 'What this exported function returns follows' }] : [];
    }),
  );
}

/** `if (!owners.has(key)) owners.set(key, item)` in work that overlaps: whichever finishes first wins. */
export function racesForKeyIn(frame: Frame): Output[] {
  const { module } = frame;
  const { bindings, index } = module;
  return module.callsNamed(['has']).flatMap((test): Output[] => {
    const store = asMethodCall(test)?.receiver;
    const guard = findAncestor(test, ({ type }) => type.endsWith('Statement'));
    const [key] = test.arguments;
    const fn = enclosingFunction(test);
    if (!store || !key || !fn || guard?.type !== 'IfStatement') return [];
    const node = index.within(fn, 'CallExpression').find((call) => {
      const method = asMethodCall(call);
      const [putKey, value] = call.arguments;
      if (method?.name !== 'set' || !value || call.range[0] < test.range[1]) return false;
      // A cache works its value out from the key, and so has the same whoever comes first.
      const written = bindings.constantValue(unwrap(value)) ?? value;
      const isItem = fn.params.some((parameter) => module.sameText(parameter, key));
      const isCached = isItem || module.textOf(written).includes(`(${module.textOf(key)}`);
      const isEmpty = /^(?:\[\]|\{\}|new \w+(?:<.*>)?\(\)|\d+|true)$/.test(module.textOf(written));
      return module.sameText(method.receiver, store) && module.sameText(putKey!, key) && !isCached && !isEmpty;
    });
    const root = rootOf(store);
    const home = (root.type === 'Identifier' && bindings.resolve(root)?.scope) || module.program;
    const order = node && repetitionOf(frame, node, home).order;
    return node && order?.source.kind === 'completion'
      ? [{ node, order, subject: 'Which item wins here depends on' }]
      : [];
  });
}
