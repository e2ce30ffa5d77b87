import { formatPlace } from '../order.js';
import { append } from '../multimap.js';
import { comparePlaces, type Finding, type RuleName } from './finding.js';
import { joinedMeantField } from './signs.js';

/** Gives each static finding its status, and folds those with a confirmed origin into that cause. */
export function joinFindings(
  statics: readonly Finding[],
  causes: readonly Finding[],
  isReached: (origin: string) => boolean,
): Finding[] {
  const byOrigin = new Map<string, Finding[]>();
  // An assertion that compares two enumerations is reported with the first, and may be confirmed with the second.
  const failsThere = (cause: Finding, use: Finding): boolean =>
    cause.tests.some(({ at }) => at?.file === use.file && at.line === use.line);
  const confirmed = new Set(causes.map(({ origin }) => formatPlace(origin)));
  const originOf = (use: Finding): string => {
    const own = formatPlace(use.origin);
    const isOnItsLine = ({ origin }: Finding): boolean => origin.file === use.file && origin.line === use.line;
    const twin = confirmed.has(own) ? undefined : causes.find((cause) => isOnItsLine(cause) && failsThere(cause, use));
    return twin ? formatPlace(twin.origin) : own;
  };
  for (const finding of statics.toSorted(comparePlaces)) append(byOrigin, originOf(finding), finding);
  const joined = causes.map((cause): Finding => {
    const origin = formatPlace(cause.origin);
    const uses = byOrigin.get(origin) ?? [];
    byOrigin.delete(origin);
    if (uses.length === 0) return cause;
    // An assertion in a file whose tests are not among the broken, as in another shard, cannot head the finding.
    const mayLead = ({ rule, file }: Finding): boolean =>
      String(rule) !== 'no-positional-assertion' ||
      cause.tests.some((test) => ['', file].includes(test.file) || test.at?.file === file);
    const lead = uses.find((use) => failsThere(cause, use)) ?? uses.find(mayLead) ?? cause;
    const { rule, file, line, column } = lead;
    // One expression can be the origin of two orders, and the linter may speak of the other.
    const { message } = lead.risk === cause.risk ? lead : cause;
    const listed = uses.map((use) => ({
      rule: use.rule as RuleName,
      file: use.file,
      line: use.line,
      column: use.column,
      message: use.message,
      fingerprint: use.fingerprint,
    }));
    return { ...cause, rule, file, line, column, message, uses: listed, ...joinedMeantField([cause, ...uses]) };
  });
  const others = [...byOrigin].flatMap(([origin, findings]) =>
    findings.map((finding): Finding => ({ ...finding, status: isReached(origin) ? 'unconfirmed' : 'unreached' })),
  );
  return [...joined, ...others];
}
