// As much of HTML as it takes to find the code in it.
import { closerAfter, endOfMatch } from './brackets.js';
import type { Range } from './component.js';
import type { Projection } from './projection.js';

export interface Attribute {
  /** Empty for one that is only a pair of braces. */
  name: string;
  nameRange: Range;
  value: Range | undefined;
  quote: string;
  /** What is inside each pair of braces, where those hold code. */
  braces: Range[];
}

export interface Tag {
  name: string;
  range: Range;
  attributes: Attribute[];
  isEnd: boolean;
  hasNoContent: boolean;
}

const TAG_START = /<\/?[\p{L}_$][^\s/>]*/uy;
const GAP = /(?:\s|\/(?!>))*/y;
const GAP_WITH_COMMENTS = /(?:\s|\/\/.*|\/\*[^]*?\*\/|\/(?!>))*/y;
const NAME = /[^\s/>](?:\[[^\]\s>]*\]|[^\s/>=])*/y;
const EQUALS = /\s*=\s*/y;
const END_OF_UNQUOTED = /\s|\/?>/y;
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;

export class Markup {
  /** How far it has been read. */
  at = 0;
  private readonly text: string;

  constructor(private readonly out: Projection) {
    this.text = out.text;
  }

  /** Moves on to the next of these characters. False if there is none. */
  seek(characters: string): boolean {
    while (this.at < this.text.length && !characters.includes(this.text[this.at]!)) this.at++;
    return this.at < this.text.length;
  }

  /** Reads the tag at a `<`. Of a comment it takes note, and any other `<` is text. */
  tag(bracesHoldCode: (name: string) => boolean = () => false): Tag | undefined {
    const { text, at: start } = this;
    if (text.startsWith('<!--', start)) return this.comment();
    this.at = endOfMatch(TAG_START, text, start) ?? start + 1;
    if (this.at === start + 1) return undefined;
    const isEnd = text[start + 1] === '/';
    const name = text.slice(start + (isEnd ? 2 : 1), this.at);
    const hasBraces = bracesHoldCode(name);
    const attributes: Attribute[] = [];
    for (;;) {
      this.at = endOfMatch(hasBraces ? GAP_WITH_COMMENTS : GAP, text, this.at)!;
      if (this.at >= text.length) this.out.fail(start, `the tag <${name}> does not end`);
      if (/[/>]/.test(text[this.at]!)) break;
      attributes.push(this.attribute(hasBraces));
    }
    const closesItself = text[this.at] === '/';
    this.at += closesItself ? 2 : 1;
    return { name, range: [start, this.at], attributes, isEnd, hasNoContent: closesItself || VOID.test(name) };
  }

  /** Reads what is inside the braces that open here. `skip` characters at their start are no code. */
  braces(skip = 0): Range {
    const start = this.at + 1;
    const end = closerAfter(this.text, start + skip);
    if (this.text[end] !== '}') this.out.fail(this.at, 'this { is not closed');
    this.at = end + 1;
    return [start, end];
  }

  /** Reads the content of an element that holds no markup, and its end tag. */
  rawText({ name, range, hasNoContent }: Tag): Range {
    if (hasNoContent) return [this.at, this.at];
    const endTag = new RegExp(`</${name.replace(/\W/g, '\\$&')}\\s*>`, 'gi');
    endTag.lastIndex = this.at;
    const end = endTag.exec(this.text)?.index ?? this.out.fail(range[0], `<${name}> has no end tag`);
    this.at = endTag.lastIndex;
    return [range[1], end];
  }

  /** Empty for an attribute without a value. */
  valueOf({ attributes }: Tag, wanted: string): string | undefined {
    const found = attributes.find(({ name }) => name === wanted);
    return found && (found.value ? this.text.slice(...found.value) : '');
  }

  private comment(): undefined {
    const end = this.text.indexOf('-->', this.at + 2);
    if (end < 0) this.out.fail(this.at, 'this comment does not end');
    this.out.comments.push({ value: this.text.slice(this.at + 4, end), range: [this.at, end + 3] });
    this.at = end + 3;
    return undefined;
  }

  private attribute(hasBraces: boolean): Attribute {
    const { text, at: start } = this;
    if (hasBraces && text[start] === '{')
      return { name: '', nameRange: [start, start], value: undefined, quote: '', braces: [this.braces()] };
    this.at = endOfMatch(NAME, text, start)!;
    const nameRange = [start, this.at] as const;
    const name = text.slice(...nameRange);
    const afterEquals = endOfMatch(EQUALS, text, this.at);
    if (afterEquals === undefined) return { name, nameRange, value: undefined, quote: '', braces: [] };
    const quote = /["']/.exec(text[afterEquals] ?? '')?.[0] ?? '';
    const first = (this.at = afterEquals + quote.length);
    const braces: Range[] = [];
    while (this.at < text.length && (quote ? text[this.at] !== quote : !endOfMatch(END_OF_UNQUOTED, text, this.at))) {
      if (hasBraces && text[this.at] === '{') braces.push(this.braces());
      else this.at++;
    }
    const value = [first, this.at] as const;
    this.at = Math.min(this.at + quote.length, text.length);
    return { name, nameRange, value, quote, braces };
  }
}
