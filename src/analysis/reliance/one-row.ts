import type { Order } from '../flow/frame.js';
import { titlesAround } from '../fixed/test-titles.js';
import {
  asMethodCall,
  calleeName,
  callTaking,
  contains,
  enclosingFunction,
  findAncestor,
  isLoop,
  keyName,
  methodCalledOn,
  stringOf,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';

const INSERTS = /^(?:create|insert|bulkCreate|bulkInsert|(?:create|insert)(?:One|Many))$/;

/** The model or table that a query reads, as it is written. */
function tableOf(module: SourceModule, query: Node): string | undefined {
  const method = asMethodCall(query);
  const sql = stringOf(method?.call.arguments[0]);
  const from = method?.name === 'from' && method.call.arguments[0];
  if (from) return sql ?? module.textOf(from);
  if (sql === undefined) return method && module.textOf(method.receiver);
  return /\b(?:join|union)\b/i.test(sql) ? undefined : /\bfrom\s+["`]?(\w+)/i.exec(sql)?.[1];
}

const runsOnceIn = (test: Node, call: Call): boolean =>
  enclosingFunction(call) === test && !findAncestor(call, (outer) => isLoop(outer) && contains(test, outer));

function addsOneRow(call: Call, test: Node): boolean {
  const step = methodCalledOn(call);
  const rows = (step?.name === 'values' ? step.call : call).arguments
    .map(unwrap)
    .find((argument) => stringOf(argument) === undefined);
  // `createMany({ data })` wraps its rows in an object.
  if (/Many$|^bulk/.test(calleeName(call) ?? '') && rows?.type !== 'ArrayExpression') return false;
  const [only, another] = rows?.type === 'ArrayExpression' ? rows.elements : [rows];
  return runsOnceIn(test, call) && only?.type === 'ObjectExpression' && another === undefined;
}

/** The rows that a test hands to its set-up under the name of a table: `seed({ users: [ann] })`. */
function seedsOf(module: SourceModule, test: Node, table: string): Node[] {
  const name = table.replace(/^.*\.|Table$/g, '');
  return module.index
    .within(test, 'ArrayExpression')
    .filter(({ parent }) => parent.type === 'Property' && keyName(parent) === name && callTaking(parent.parent))
    .flatMap(({ elements }) => elements.flatMap((element) => element ?? []));
}

/** Whether a test reads back a table that it put one row into, and that nothing else in its file fills. */
export function readsItsOneRow(module: SourceModule, { source, node, module: home }: Order): boolean {
  const test = source.kind === 'rows' && home === module ? enclosingFunction(node) : undefined;
  const table = test && titlesAround(module, node).length > 0 ? tableOf(module, node) : undefined;
  if (!test || table === undefined) return false;
  const inserts = module.callsNamed(INSERTS).filter((call) => {
    const receiver = asMethodCall(call)?.receiver;
    const isOfTable = [call.arguments[0], receiver].some(
      (named) => named && (stringOf(named) ?? module.textOf(named)) === table,
    );
    const isInOtherTest =
      !contains(test, call) && titlesAround(module, call).length >= titlesAround(module, node).length;
    return isOfTable && !isInOtherTest;
  });
  const [seed, another] = seedsOf(module, test, table);
  if (seed) return !another && seed.type !== 'SpreadElement' && inserts.length === 0;
  return inserts.length === 1 && addsOneRow(inserts[0]!, test);
}

const MAKES_ROW = /^(?:create|insert|add|save|seed|register|store)(?![a-z])/;
const HOLDS_FILES = /dir|folder|fixture|project|te?mp|repo|tree|workspace|package|site/i;

/** Whether a test reads through the product's query or listing after making one thing of each kind, and its set-up no more of them. */
export function makesOneOfEach(module: SourceModule, use: Node, order: Order): boolean {
  const test = enclosingFunction(use);
  const depth = titlesAround(module, use).length;
  if (!/^(?:rows|files)$/.test(order.source.kind) || order.module === module || !test || depth === 0) return false;
  const made = module
    .callsNamed(MAKES_ROW)
    .filter((call) =>
      contains(test, call) ? call.range[0] < use.range[0] : titlesAround(module, call).length < depth,
    );
  const own = made.filter((call) => contains(test, call));
  const isSingle = (call: Call): boolean =>
    runsOnceIn(test, call) &&
    !/Many|All|Bulk|Batch|[^s]s$/.test(calleeName(call)!) &&
    !(order.source.kind === 'files' && HOLDS_FILES.test(calleeName(call)!)) &&
    made.every((other) => other === call || calleeName(other) !== calleeName(call)) &&
    call.arguments.every((given) => unwrap(module.bindings.constantValue(given) ?? given).type !== 'ArrayExpression');
  return own.length > 0 && own.every(isSingle);
}
