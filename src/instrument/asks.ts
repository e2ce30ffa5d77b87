// The calls that a statement may be blamed on when it reaches a driver.
import type { Surroundings } from '../analysis/flow/frame.js';
import { driverMadeBy, MAY_ASK } from '../libraries/drivers.js';
import { RUNTIME_GLOBAL } from '../hash/running-shuffle.js';
import { matchesCallee } from '../project/settings.js';
import {
  calleeName,
  consumerOf,
  isFunction,
  isOptional,
  memberName,
  rootOf,
  unwrap,
  type Call,
  type Node,
  type TSESTree,
} from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { IdOf } from './site-ids.js';
import type { Wrap } from './wrap.js';

type Asker = Call | TSESTree.TaggedTemplateExpression;

/** Runners find some of these calls by their form, and none of them leads to a database. */
const BYSTANDERS =
  /^(?:vi|vitest|jest|expect|assert|require|describe|it|test|Promise|Object|Array|Reflect|JSON|Math|Date|console|process)$/;
const CONTINUES = /^(?:then|catch|finally)$/;

const calleeOf = (node: Asker): Node => unwrap(node.type === 'CallExpression' ? node.callee : node.tag);

/** The import that a function comes from, if it is a package's. */
function specifierOf(module: SourceModule, callee: Node): string | undefined {
  const name = qualifiedName(module, callee) ?? '';
  const end = name.lastIndexOf(':');
  return end > 0 && !name.startsWith('.') ? name.slice(0, end) : undefined;
}

/** What a wrap can stand around without ending an optional chain early. */
const wholeOf = (call: Node): Node | undefined =>
  call.parent?.type === 'ChainExpression' ? call.parent : isOptional(call) ? undefined : call;

function mayAsk(module: SourceModule, node: Asker, whole: Node, name: string): boolean {
  const callee = calleeOf(node);
  const root = rootOf(callee);
  const isOfLanguage = callee.type === 'Super' || root.type === 'MetaProperty' || name === 'eval';
  if (isOfLanguage || CONTINUES.test(name) || (root.type === 'Identifier' && BYSTANDERS.test(root.name))) return false;
  const user = consumerOf(whole);
  if (user.type === 'AwaitExpression') return true;
  if (user.type === 'MemberExpression' && CONTINUES.test(memberName(user) ?? '')) return true;
  const isReturned = user.type === 'ReturnStatement' || user.type === 'ArrowFunctionExpression';
  if (callee.type !== 'MemberExpression')
    return node.type === 'CallExpression'
      ? isReturned && specifierOf(module, callee) !== undefined
      : isReturned || name === 'sql';
  // These are the methods of a list or a Map.
  const [first] = node.type === 'CallExpression' ? node.arguments : [];
  return MAY_ASK.test(name) && !(name.startsWith('find') && isFunction(first));
}

export function findAsks(module: SourceModule, idOf: IdOf, hasDriver: boolean): Wrap[] {
  const { index } = module;
  const calls = index.all('CallExpression');
  const made = [...calls, ...index.all('NewExpression')].flatMap((node): Wrap[] => {
    const specifier = isOptional(node) ? undefined : specifierOf(module, node.callee);
    return specifier && driverMadeBy(specifier) ? [{ node, call: 'made', args: [specifier] }] : [];
  });
  // node:sqlite needs no installing.
  if (!hasDriver && made.length === 0 && !module.text.includes('.prepare(')) return made;
  const asks = [...calls, ...index.all('TaggedTemplateExpression')].flatMap((node): Wrap[] => {
    const callee = calleeOf(node);
    const name = (callee.type === 'MemberExpression' ? memberName(callee) : 'name' in callee && callee.name) || '';
    const whole = wholeOf(node);
    if (!whole || typeof name !== 'string' || !mayAsk(module, node, whole, name)) return [];
    const rawArgument = `${RUNTIME_GLOBAL}.asking(${JSON.stringify(idOf(node))}, ${JSON.stringify(name)})`;
    return [{ node: whole, call: 'asked', args: [], rawArgument }];
  });
  return [...asks, ...made];
}

/** The calls that `unorderedSources` names. */
export function findDeclaredSources(module: SourceModule, idOf: IdOf, { settings }: Surroundings): Wrap[] {
  return module.index.all('CallExpression').flatMap((call): Wrap[] => {
    const node = matchesCallee(settings?.unorderedSources, () => module.textOf(call.callee)) && wholeOf(call);
    return node ? [{ node, call: 'declaredResult', args: [idOf(call), `${calleeName(call)}()`] }] : [];
  });
}
