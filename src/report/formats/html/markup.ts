import { printable } from '../../text.js';

/** HTML that is known to be ours. Any string is text. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are escaped, unless they come from such a template themselves. */
export const markup = (pieces: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(pieces.map((piece, index) => piece.replace(/\n\s*/g, '') + render(values[index])).join(''));
