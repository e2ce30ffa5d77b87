import { joinsPromises } from '../analysis/flow/concurrency.js';
import { sqlPieces } from '../analysis/flow/queries.js';
import { BUILDER_FUNCTIONS, BUILDER_METHODS, DRIVER_TAGS, mayCallDriver } from '../libraries/queries.js';
import { enumeratorNamed } from '../libraries/sources.js';
import { holesHideNoClause, mayReturnRows } from '../libraries/sql/index.js';
import { asMethodCall, calleeName, isOptional, memberName, unwrap, type Call, type Node } from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { IdOf } from './site-ids.js';
import type { Wrap } from './wrap.js';

const MAY_BE_SQL = /^(?:Literal|TemplateLiteral|TaggedTemplateExpression|Identifier)$/;

const isQuery = (module: SourceModule, node: Node): boolean =>
  mayReturnRows(sqlPieces(module, node)?.join(' ? ') ?? '');

/** Calls that may read from a database. Whether they do is known only at run time. */
export function findQuerySites(module: SourceModule, idOf: IdOf): Wrap[] {
  const calls = module.index.all('CallExpression').filter((call) => !isOptional(call));
  const tagged = module.index.all('TaggedTemplateExpression').flatMap((node): Wrap[] => {
    const tag = unwrap(node.tag);
    const name = tag.type === 'MemberExpression' ? memberName(tag) : undefined;
    if (tag.type !== 'MemberExpression' || !name || !DRIVER_TAGS.has(name)) return [];
    // An interpolated fragment could be the ORDER BY.
    const isShown = holesHideNoClause(sqlPieces(module, node)!);
    return isShown ? [{ node: tag.object, call: 'driver', args: [idOf(node), name] }] : [];
  });
  // Whoever runs a returned template may be one helper for all of them.
  const returned = module.index
    .all('TaggedTemplateExpression')
    .filter((node) => /^(?:ReturnStatement|ArrowFunctionExpression)$/.test(node.parent.type) && isQuery(module, node))
    .map((node): Wrap => ({ node, call: 'sql', args: [idOf(node)] }));
  return [...tagged, ...returned, ...calls.flatMap((call) => inCall(module, call, idOf))];
}

function inCall(module: SourceModule, call: Call, idOf: IdOf): Wrap[] {
  const method = asMethodCall(call);
  const name = calleeName(call) ?? '';
  const [first] = call.arguments;
  const wraps: Wrap[] = [];
  if (first && MAY_BE_SQL.test(first.type) && name !== 'prepare' && isQuery(module, first)) {
    wraps.push({ node: first, call: 'sql', args: [idOf(call)] });
  }
  const searchesList =
    name === 'find' && (first?.type === 'ArrowFunctionExpression' || first?.type === 'FunctionExpression');
  const mayRead =
    method && method.receiver.type !== 'Super' && !searchesList && mayCallDriver(name, first !== undefined);
  if (mayRead && !joinsPromises(module, call) && !enumeratorNamed(qualifiedName(module, call.callee) ?? ''))
    wraps.push({ node: method.receiver, call: 'driver', args: [idOf(call), name] });
  const mayBuild = method
    ? BUILDER_METHODS.has(name) && !/^(?:Array|Buffer)$/.test(qualifiedName(module, method.receiver) ?? '')
    : BUILDER_FUNCTIONS.has(name);
  if (mayBuild && call.parent.type !== 'Decorator') wraps.push({ node: call, call: 'builder', args: [idOf(call)] });
  return wraps;
}
