// Work that is handed to a concurrency library.
import type { Limit, Runner } from '../../libraries/concurrency/concurrency-library.js';
import { poolMadeBy, runnerNamed } from '../../libraries/concurrency/index.js';
import {
  asMethodCall,
  callTaking,
  consumerOf,
  findAncestor,
  isAbsent,
  isClass,
  keyName,
  memberName,
  numberOf,
  outermost,
  unwrap,
  type Call,
  type Node,
} from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import type { SourceModule } from '../../syntax/source-module.js';

export interface PooledWork {
  call: Call;
  /** `task`: the call hands a pool one piece of work, and others may follow. */
  form: Runner['form'] | 'task';
  /** The source shows that several may run at once. A limit that it does not show may be one. */
  isWide: boolean;
}

const constantOf = ({ bindings }: SourceModule, node: Node): Node => unwrap(bindings.constantValue(node) ?? node);

function limitIn(module: SourceModule, given: Node | undefined, otherwise: number): number | undefined {
  if (!given || isAbsent(given)) return otherwise;
  const value = constantOf(module, given);
  if (value.type !== 'ObjectExpression')
    return /^(?:Number\.POSITIVE_INFINITY|Infinity)$/.test(module.textOf(value)) ? Infinity : numberOf(value);
  const last = value.properties.findLast((one) => one.type !== 'Property' || keyName(one) === 'concurrency');
  return !last ? otherwise : last.type === 'Property' ? limitIn(module, last.value, otherwise) : undefined;
}

const isWide = (module: SourceModule, args: readonly Node[], limit: Limit | undefined): boolean =>
  !limit || (limitIn(module, args[limit.argument], limit.otherwise) ?? 1) > 1;

/** `promise.map(work, { concurrency })`, as Bluebird has it, with a limit that may be one. */
export function mayRunSingly(module: SourceModule, call: Node): boolean {
  const options = call.type === 'CallExpression' ? call.arguments[1] : undefined;
  const isOptions = options !== undefined && constantOf(module, options).type === 'ObjectExpression';
  return isOptions && (limitIn(module, options, Infinity) ?? 1) <= 1;
}

/** What a variable, or a field of `this`, is given once and for all. */
function soleValueOf(module: SourceModule, handle: Node): Node | undefined {
  if (handle.type !== 'MemberExpression') return module.bindings.constantValue(handle);
  const owner = handle.object.type === 'ThisExpression' ? findAncestor(handle, isClass) : undefined;
  if (!owner) return undefined;
  const values = [
    ...owner.body.body.flatMap((field) =>
      field.type === 'PropertyDefinition' && keyName(field) === memberName(handle) ? (field.value ?? []) : [],
    ),
    ...module.index
      .within(owner, 'AssignmentExpression')
      .flatMap(({ left, right }) => (module.sameText(left, handle) ? right : [])),
  ];
  return values.length === 1 ? values[0] : undefined;
}

/** The pool that a call may hand work to, and the method. The name is empty where the pool itself is called. */
export function handlesOf(call: Call): { handle: Node; method: string }[] {
  const method = asMethodCall(call);
  const itself = { handle: unwrap(call.callee), method: '' };
  return method ? [{ handle: unwrap(method.receiver), method: method.name }, itself] : [itself];
}

/** The limit of a pool that this file makes, if `method` takes work. */
export function poolBehind(module: SourceModule, handle: Node, method: string): { isWide: boolean } | undefined {
  const value = soleValueOf(module, handle);
  const made = value && unwrap(value);
  if (made?.type !== 'CallExpression' && made?.type !== 'NewExpression') return undefined;
  const pool = poolMadeBy(qualifiedName(module, made.callee) ?? '');
  if (!pool?.submits.includes(method)) return undefined;
  const isChanged = module.index
    .all('AssignmentExpression')
    .some(({ left }) => left.type === 'MemberExpression' && module.sameText(left.object, handle));
  return { isWide: !isChanged && isWide(module, made.arguments, pool.limit) };
}

/** How a function is run, if it is handed to a concurrency library: by itself, or in a written list or object. */
export function pooledWorkOf(module: SourceModule, work: Node): PooledWork | undefined {
  const holder = consumerOf(work);
  const list = holder.type === 'ArrayExpression' ? holder : holder.type === 'Property' ? holder.parent : undefined;
  const taker = callTaking(list ?? outermost(work));
  if (!taker) return undefined;
  const { call, index } = taker;
  const runner = runnerNamed(qualifiedName(module, call.callee) ?? '');
  if (runner) {
    const fits = runner.work === index && (runner.form === 'tasks') === (list !== undefined);
    return fits ? { call, form: runner.form, isWide: isWide(module, call.arguments, runner.limit) } : undefined;
  }
  for (const { handle, method } of handlesOf(call)) {
    const pool = index === Number(method === 'map') && poolBehind(module, handle, method);
    if (pool) return { call, form: list ? 'tasks' : method === 'map' ? 'each' : 'task', ...pool };
  }
  return undefined;
}
