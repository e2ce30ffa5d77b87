import { formatPlace } from '../order.js';
import { InputError } from '../project/input-error.js';
import type { Finding } from '../report/finding.js';

/** What a person has decided for one cause. `origin` is `file:line` or `file:line:column`, as reports print it. */
export type Choice =
  | { origin: string; /** Relax its tests, or sort where the order arises. */ way: 'relax' | 'sort' }
  | { origin: string; /** Say that the order is meant. */ way: 'mark'; reason: string };

export interface Decision {
  choice: Choice;
  /** The confirmed cause, or else the first finding with this origin. */
  finding: Finding;
}

/** By `formatPlace` of each origin. A line without a column stands for all origins on it. */
export function decisionsOf(choices: readonly Choice[], findings: readonly Finding[]): Map<string, Decision> {
  const decisions = new Map<string, Decision>();
  for (const choice of choices) {
    const [, file, line, column] = /^(?:\.[\\/])?(.+?):(\d+)(?::(\d+))?$/.exec(choice.origin) ?? [];
    if (!file) throw new InputError(`"${choice.origin}" is no place; write it as file:line`);
    if (choice.way === 'mark' && choice.reason.trim() === '') throw new InputError('the reason is empty');
    const meant = findings.filter(
      ({ origin }) =>
        origin.file === file.replaceAll('\\', '/') &&
        origin.line === Number(line) &&
        (column === undefined || origin.column === Number(column)),
    );
    if (meant.length === 0) throw new InputError(`no finding has its origin at ${choice.origin}`);
    for (const finding of meant) {
      const origin = formatPlace(finding.origin);
      const earlier = decisions.get(origin)?.choice.way;
      if (earlier && earlier !== choice.way)
        throw new InputError(`${origin} is given both to ${earlier} and to ${choice.way}; choose one`);
      if (!earlier) decisions.set(origin, { choice, finding });
    }
  }
  return decisions;
}
