import type { RuleName } from '../analysis/checks/rule-names.js';
import { formatPlace } from '../analysis/order.js';
import { append } from '../analysis/syntax/tree-index.js';
import { comparePlaces, type Finding } from './finding.js';

/** Gives each static finding its status, and folds those with a confirmed origin into that cause. */
export function joinFindings(
  statics: readonly Finding[],
  causes: readonly Finding[],
  isReached: (origin: string) => boolean,
): Finding[] {
  const byOrigin = new Map<string, Finding[]>();
  for (const finding of statics.toSorted(comparePlaces)) append(byOrigin, formatPlace(finding.origin), finding);
  const joined = causes.map((cause): Finding => {
    const origin = formatPlace(cause.origin);
    const uses = byOrigin.get(origin) ?? [];
    byOrigin.delete(origin);
    const isWhereTestFails = (use: Finding): boolean =>
      cause.tests.some(({ at }) => at?.file === use.file && at.line === use.line);
    const lead = uses.find(isWhereTestFails) ?? uses[0];
    if (!lead) return cause;
    const { rule, file, line, column, message } = lead;
    const listed = uses.map((use) => ({
      rule: use.rule as RuleName,
      file: use.file,
      line: use.line,
      column: use.column,
      message: use.message,
      fingerprint: use.fingerprint,
    }));
    return { ...cause, rule, file, line, column, message, uses: listed };
  });
  const others = [...byOrigin].flatMap(([origin, findings]) =>
    findings.map((finding): Finding => ({ ...finding, status: isReached(origin) ? 'unconfirmed' : 'unreached' })),
  );
  return [...joined, ...others];
}
