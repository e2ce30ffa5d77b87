export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Control characters but newline and tab, line separators, overrides of direction, and halves of surrogate pairs. */
const CONTROL = /[^\P{Cc}\n\t]|[\p{Zl}\p{Zp}\p{Bidi_Control}\p{Cs}]/gu;
/** GitHub Actions obeys `::name::` at the start of a line, after any indentation. */
const COMMAND_COLON = /:(?<=^(?:[^\S\n\uFEFF]|\p{Cf})*:)(?=\p{Cf}*:)/gmu;
/** And `##[name]` anywhere in it, as Azure Pipelines does `##vso[`, and TeamCity `##teamcity[`. */
const COMMAND_BRACKET = /\[(?<=#\p{Cf}*#\p{Cf}*(?:vso|teamcity)?\[)/gu;

type Escape = (character: string) => string;

const hexOf = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');
export const unicodeEscape: Escape = (character) => `\\u${hexOf(character, 4)}`;
const shortEscape: Escape = (character) =>
  character > '\xff' ? unicodeEscape(character) : `\\x${hexOf(character, 2)}`;

/** Escapes one character of whatever a CI system would take for a command in its log. */
export const withoutLogCommands = (text: string, escape = shortEscape): string =>
  text.replace(COMMAND_COLON, escape).replace(COMMAND_BRACKET, escape);

/** Shows as escapes whatever would let a test's name or a file's text drive a terminal or a CI system. */
export const printable = (text: string, escape = shortEscape): string =>
  withoutLogCommands(text.replace(CONTROL, escape), escape);

export const oneLine = (text: string): string => printable(text.replaceAll('\n', '\\n'));

export function clipped(text: string, width: number): string {
  const characters = [...text];
  return characters.length <= width ? text : `${characters.slice(0, width - 1).join('')}…`;
}

export function wrapWords(text: string, width: number): string {
  const lines = [''];
  for (const word of text.match(/(?:`[^`]*`|[^ ])+/g) ?? []) {
    const line = lines.at(-1)!;
    if (line !== '' && line.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = line === '' ? word : `${line} ${word}`;
  }
  return lines.join('\n');
}

export const indent = (text: string, by: string): string => text.replace(/^(?=.)/gm, by);
