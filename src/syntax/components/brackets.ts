// Finds where a piece of JavaScript in markup ends, and where it divides, before any parser has seen it.
import type { Range } from './component.js';

const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const STRING = /"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'/y;
const REGEX = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//y;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$])*/y;
/** After these a slash divides. */
const ENDS_A_VALUE = /(?:[)\]}"'`]!?|\+\+|--|[\p{ID_Continue}$]!?(?<!\b(?:return|typeof|case|in|of|if)))\s*$/u;
const LOOK_BACK = 40;

/** Where a match that starts at `offset` ends. */
export function endOfMatch(sticky: RegExp, text: string, offset: number): number | undefined {
  sticky.lastIndex = offset;
  return sticky.test(text) ? sticky.lastIndex : undefined;
}

function endOfTemplate(text: string, start: number): number {
  let at = endOfMatch(TEMPLATE_TEXT, text, start + 1)!;
  while (text[at] === '$') at = endOfMatch(TEMPLATE_TEXT, text, closerAfter(text, at + 2) + 1) ?? text.length;
  return at + 1;
}

/** The end of the comment, literal or pair of brackets that starts at an offset, or else of the character there. */
function endOfPart(text: string, at: number): number {
  const character = text[at]!;
  if (character === '`') return endOfTemplate(text, at);
  if ('([{'.includes(character)) return closerAfter(text, at + 1) + 1;
  if (character !== '/') return endOfMatch(STRING, text, at) ?? at + 1;
  const divides = ENDS_A_VALUE.test(text.slice(Math.max(at - LOOK_BACK, 0), at));
  return endOfMatch(COMMENT, text, at) ?? (divides ? undefined : endOfMatch(REGEX, text, at)) ?? at + 1;
}

/** The first closing bracket from `start` on that closes none after `start`. The length of the text if there is none. */
export function closerAfter(text: string, start: number): number {
  let at = start;
  while (at < text.length && !')]}'.includes(text[at]!)) at = endOfPart(text, at);
  return Math.min(at, text.length);
}

/** The matches of a sticky pattern that are in no bracket, literal or comment. */
export function outerMatches(sticky: RegExp, text: string, [start, end]: Range): Range[] {
  const found: Range[] = [];
  for (let at = start; at < end; at = endOfPart(text, at)) {
    const matched = endOfMatch(sticky, text, at);
    if (matched !== undefined) found.push([at, matched]);
  }
  return found;
}
