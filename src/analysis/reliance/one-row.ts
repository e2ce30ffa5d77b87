import type { Order } from '../flow/frame.js';
import { titlesAround } from '../fixed/test-titles.js';
import {
  asMethodCall,
  calleeName,
  contains,
  enclosingFunction,
  findAncestor,
  isLoop,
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
  if (sql === undefined) return method && module.textOf(method.receiver);
  return /\b(?:join|union)\b/i.test(sql) ? undefined : /\bfrom\s+["`]?(\w+)/i.exec(sql)?.[1];
}

function addsOneRow(call: Call, test: Node): boolean {
  const rows = call.arguments.map(unwrap).find((argument) => stringOf(argument) === undefined);
  // `createMany({ data })` wraps its rows in an object.
  if (/Many$|^bulk/.test(calleeName(call) ?? '') && rows?.type !== 'ArrayExpression') return false;
  const [only, another] = rows?.type === 'ArrayExpression' ? rows.elements : [rows];
  const runsOnce =
    enclosingFunction(call) === test && !findAncestor(call, (outer) => isLoop(outer) && contains(test, outer));
  return runsOnce && only?.type === 'ObjectExpression' && another === undefined;
}

/** Whether a test reads back a table that it put one row into, and that nothing else in its file fills. */
export function readsItsOneRow(module: SourceModule, { source, node, module: home }: Order): boolean {
  const test = source.kind === 'rows' && home === module ? enclosingFunction(node) : undefined;
  const table = test && titlesAround(module, node).length > 0 ? tableOf(module, node) : undefined;
  if (!test || table === undefined) return false;
  const inserts = module.callsNamed(INSERTS).filter((call) => {
    const receiver = asMethodCall(call)?.receiver;
    const isOfTable = stringOf(call.arguments[0]) === table || (receiver && module.textOf(receiver) === table);
    const isInOtherTest =
      !contains(test, call) && titlesAround(module, call).length >= titlesAround(module, node).length;
    return isOfTable && !isInOtherTest;
  });
  return inserts.length === 1 && addsOneRow(inserts[0]!, test);
}
