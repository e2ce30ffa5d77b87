import type { Value } from '../flow/value.js';

function jsonShowsOrder(text: string, isList: boolean): boolean {
  const hasSeveral = (value: unknown): boolean => {
    if (typeof value !== 'object' || value === null) return false;
    const parts = Object.values(value);
    return (parts.length > 1 && Array.isArray(value) === isList) || parts.some(hasSeveral);
  };
  try {
    return hasSeveral(JSON.parse(text));
  } catch {
    return text.includes(',');
  }
}

/** Whether an expected text holds at least two of the pieces that the actual text is made of. */
export function textShowsOrder(expected: string, { order, separator }: Value): boolean {
  if (order?.source.kind === 'json') return jsonShowsOrder(expected, false);
  if (!separator) return expected.length > 1;
  if (separator === ',' && /^[[{]/.test(expected)) return jsonShowsOrder(expected, true);
  return new Set(expected.split(separator).filter((piece) => piece !== '')).size > 1;
}

/** Whether a stored snapshot holds a list of at least two items, or such a text. */
export function snapshotShowsOrder(
  stored: string,
  { value, path }: { value: Value; path: readonly unknown[] },
): boolean {
  const lines = stored.split('\n').filter((line) => line.trim() !== '');
  if (value.kind === 'text') return path.length > 0 || textShowsOrder(stored.trim().slice(1, -1), value);
  const indentOf = (line: string): number => line.length - line.trimStart().length;
  const name = path.at(-1);
  return lines.some((line, start) => {
    if (typeof name === 'string' && !line.includes(`"${name}":`)) return false;
    if (!line.trimEnd().endsWith('[') || (path.length === 0 && start > 0)) return false;
    const end = lines.findIndex((later, index) => index > start && indentOf(later) <= indentOf(line));
    const inside = lines.slice(start + 1, end);
    return inside.filter((item) => indentOf(item) === indentOf(inside[0]!) && item.trimEnd().endsWith(',')).length > 1;
  });
}
