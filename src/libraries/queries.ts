// The descriptions in databases/, as the instrumenter and the runtime look them up.
import type { Source } from '../order.js';
import type { Builders, Calls } from './databases/database.js';
import { DATABASES } from './databases/index.js';
import { CHILD_ROWS, isTie, RETURNED_ROWS } from './sources.js';

const CALLS = DATABASES.flatMap(({ calls }) => calls ?? []);

export const BUILDERS: readonly Builders[] = DATABASES.flatMap(({ builders }) => builders ?? []);
export const BUILDER_METHODS: ReadonlySet<string> = new Set(BUILDERS.flatMap(({ methods }) => methods));
export const BUILDER_FUNCTIONS: ReadonlySet<string> = new Set(BUILDERS.flatMap(({ functions = [] }) => functions));
export const DRIVER_TAGS: ReadonlySet<string> = new Set(CALLS.flatMap(({ tags = [] }) => tags));

const CALLS_BY_METHOD = new Map<string, Calls[]>();
for (const calls of CALLS)
  for (const name of calls.methods) CALLS_BY_METHOD.set(name, [...(CALLS_BY_METHOD.get(name) ?? []), calls]);

/** The drivers that have a method of this name. */
export const driversWith = (method: string): readonly Calls[] => CALLS_BY_METHOD.get(method) ?? [];

/** Whether a call is worth a look at run time. */
export const mayCallDriver = (method: string, hasArguments: boolean): boolean =>
  driversWith(method).some(
    ({ tags, needArgument }) => !tags?.includes(method) && (hasArguments || !needArgument?.includes(method)),
  );

export function cureForRows(source: Source): string {
  const { label } = source;
  if (isTie(source)) return 'end the ordering with a unique key, such as the primary key';
  if (label === RETURNED_ROWS.label) return 'sort the returned rows in the program';
  if (label === CHILD_ROWS.label) return 'give the relation or the aggregate an ordering of its own';
  return DATABASES.find(({ name }) => label.startsWith(`${name} `))?.cure ?? 'add an ORDER BY that leaves no ties';
}
