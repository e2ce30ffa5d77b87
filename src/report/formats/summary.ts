import { formatPlace } from '../../order.js';
import type { Report, Status } from '../finding.js';
import { plural } from '../text.js';
import { condensed } from '../unread.js';

/** "2 confirmed causes breaking 5 tests, 1 unreached." */
export function describeResults({ findings, problems, baseline, summary }: Report): string {
  const count = (status: Status): number => findings.filter((finding) => finding.status === status).length;
  const broken = new Set(findings.flatMap(({ tests }) => tests.map(({ file, name }) => `${file}\0${name}`)));
  const origins = new Set(findings.filter(({ status }) => status === 'static').map(({ origin }) => formatPlace(origin)))
    .size;
  const results = [
    count('confirmed') > 0 &&
      `${plural(count('confirmed'), 'confirmed cause')} breaking ${plural(broken.size, 'test')}`,
    count('static') > 0 &&
      `${plural(count('static'), 'finding')}${origins < count('static') ? ` at ${plural(origins, 'origin')}` : ''}`,
    ...(['unconfirmed', 'unreached'] as const).map((status) => count(status) > 0 && `${count(status)} ${status}`),
    problems.length > 0 && plural(condensed(problems).length, 'problem'),
  ].filter(Boolean);
  if (summary.partial) return `Partial report: ${results.join(', ')}.`;
  return results.length > 0 ? `${results.join(', ')}.` : baseline?.accepted ? 'No new findings.' : 'No findings.';
}

/** What was checked, and what the baseline had to do with it, a sentence each. */
export function describeWork({ summary, baseline }: Report): string[] {
  const { filesLinted, filesChanged, seed, tests, testsCached, passes = 0, runs = 0, sitesShuffled = 0 } = summary;
  const ran = testsCached
    ? `checked ${plural(tests ?? 0, 'test')} (${testsCached} from the cache)`
    : `${runs === 0 && passes > 0 ? 'took from the cache' : 'ran'} ${tests ? plural(tests, 'test') : 'the test command'}`;
  const shuffled = `${ran}, shuffling ${plural(sitesShuffled, 'site')} in ${passes} ${passes === 1 ? 'pass' : 'passes'} (${plural(runs, 'run')} in all) with seed ${seed}`;
  const ranNone = filesChanged !== undefined && !tests && sitesShuffled === 0;
  const work = [
    filesChanged !== undefined && `${plural(filesChanged, 'source file')} changed`,
    filesLinted !== undefined && `linted ${plural(filesLinted, 'file')}`,
    seed !== undefined &&
      (summary.partial === 'interrupted'
        ? `ran ${plural(tests ?? 0, 'test')} with seed ${seed}, and was interrupted ${runs > 0 ? `in run ${runs}` : 'before the first run'} of the test command`
        : ranNone
          ? 'no test imports what has changed, so none ran'
          : seed === 0
            ? `${ran} with seed 0, which shuffles nothing`
            : shuffled),
  ]
    .filter(Boolean)
    .join('; ');
  const sentences = [`${work.charAt(0).toUpperCase()}${work.slice(1)}.`];
  if (!baseline) return sentences;
  const entries = (count: number): string => `${count} ${count === 1 ? 'entry' : 'entries'}`;
  const { file, accepted, stale, written } = baseline;
  const files = [...new Set(stale.map((entry) => entry.file))];
  const where = `in ${files.slice(0, 3).join(', ')}${files.length > 3 ? ' and more' : ''}`;
  sentences.push(
    `${written ? 'Wrote the baseline' : 'Read the baseline'} ${file}: ${entries(accepted)} matched this run.`,
  );
  if (stale.length > 0)
    sentences.push(
      written
        ? `Removed ${entries(stale.length)} that had gone stale.`
        : `Stale: ${entries(stale.length)}, ${where}. --prune-baseline removes what is stale.`,
    );
  return sentences;
}
