import type { Finding } from '../finding.js';
import { oneLine, plural } from '../text.js';

const MAX_TESTS_NAMED = 10;

/** A finding as plain text, for formats that have one field for it. */
export function detailsOf({ message, tests, replay }: Finding): string {
  const named = tests
    .slice(0, MAX_TESTS_NAMED)
    .map(({ file, name }) => `  ${oneLine([file, name].filter(Boolean).join(' > '))}`);
  const rest = tests.length > named.length ? [`  and ${tests.length - named.length} more`] : [];
  const proof =
    tests.length > 0
      ? [`Breaks ${plural(tests.length, 'test')}:`, ...named, ...rest, `Replay: ${oneLine(replay ?? '')}`]
      : [];
  return [oneLine(message), ...proof].join('\n');
}
