// Whether a call that looks like a library's is that library's.
import type { Database, WrittenRead } from '../../libraries/databases/database.js';
import { DATABASES } from '../../libraries/databases/index.js';
import { CARRIERS, OWN_SPECIFIER, STAND_IN } from '../../libraries/databases/neighbours.js';
import { isAmong } from '../../libraries/library.js';
import { perModule } from '../../syntax/source-module.js';
import { calleeOf, type WrittenChain } from './call-chains.js';
import type { Frame, Value } from './frame.js';
import { invoke } from './invoke.js';
import { memberOf, packageOf } from './members.js';

export interface Candidate {
  library: Database;
  read: WrittenRead;
}

const importedBy = perModule((module) => module.index.all('ImportDeclaration').map(({ source }) => source.value));
const dependenciesByFrame = new WeakMap<Frame, Map<string, boolean>>();

function dependsOn({ flow, module }: Frame, packages: readonly string[]): boolean {
  if (importedBy(module).some((specifier) => isAmong(specifier, packages))) return true;
  const root = flow.frameOf(module);
  const known = dependenciesByFrame.get(root) ?? new Map<string, boolean>();
  dependenciesByFrame.set(root, known);
  return packages.some((name) => {
    if (!known.has(name)) known.set(name, flow.surroundings.majorOf?.(name, module.file) !== undefined);
    return known.get(name);
  });
}

/** Whether a function of the project may hand its SQL on to a driver, rather than make up an answer. */
function passesSqlOn(frame: Frame, callee: Value): boolean {
  const { node, frame: home } = callee.closure!;
  if (home.module.bindings.usesOf(node.params[0]).length === 0) return false;
  const result = invoke(frame, callee, []);
  return [result, memberOf(result, 'rows')].every(({ items }) => !items?.length);
}

/** The candidates that the call can belong to, by where its callee comes from. */
export function plausible(frame: Frame, chain: WrittenChain, candidates: readonly Candidate[]): Candidate[] {
  const written = calleeOf(chain.last.node);
  const callee = chain.last.frame.valueOf(written);
  const withSql = candidates.filter(({ read }) => read.needs === 'nothing');
  if (callee.closure) return withSql.length > 0 && passesSqlOn(frame, callee) ? withSql : [];
  const receiver = written.type === 'MemberExpression' ? chain.last.frame.valueOf(written.object) : callee;
  const origin = packageOf(callee);
  const isBuiltIn = !/^(?:unknown|object|function)$/.test(receiver.kind) && receiver.order?.source.kind !== 'rows';
  if (callee.kind === 'mock' || isBuiltIn || STAND_IN.test(origin ?? '')) return [];

  const isNamed = ({ library: { handleName } }: Candidate): boolean =>
    chain.handleNames.some((name) => handleName?.test(name));
  if (origin !== undefined) {
    const own = candidates.filter(({ library }) => isAmong(origin, library.packages));
    if (own.length > 0) return own;
    // An ORM hands out its driver. Any other package may wrap a handle, but only the name would show that.
    if (DATABASES.some(({ packages }) => isAmong(origin, packages))) return withSql;
    if (!isAmong(origin, CARRIERS) && !OWN_SPECIFIER.test(origin)) return candidates.filter(isNamed);
  }
  return candidates.filter((candidate) => {
    const { needs, rivals = [] } = candidate.read;
    if (needs === 'nothing' || isNamed(candidate)) return true;
    return needs === 'dependency' && dependsOn(frame, candidate.library.packages) && !dependsOn(frame, rivals);
  });
}
