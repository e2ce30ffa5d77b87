import type { Node, TSESTree } from '../ast.js';
import { declaredNames } from '../bindings.js';
import { endOfMatch, outerMatches } from './brackets.js';
import type { Range } from './component.js';
import { Markup, type Tag } from './markup.js';
import { Projection } from './projection.js';
import { Template } from './template.js';

const KEYWORD = /\s*(?::else\s+if\b|[#:@][a-z]+|\/(?:if|each|await|key|snippet)(?=\s*\})|\.\.\.)/y;
const DECLARATION = /\s*(?:let|const)\s/y;
const RAW = /^(?:script|style)$/;
/** No variable of a component can have a name that starts with two dollars. */
const AWAITED = '$$awaited';

class SvelteReader {
  readonly out: Projection;
  private readonly markup: Markup;
  private readonly template: Template;

  constructor(private readonly text: string) {
    this.out = new Projection(text, 'svelte');
    this.markup = new Markup(this.out);
    this.template = new Template(this.out);
  }

  read(): void {
    const { markup, template, text } = this;
    while (markup.seek('<{')) {
      const start = markup.at;
      if (text[start] === '{') {
        this.enterMarkup(start);
        this.braces();
        continue;
      }
      const tag = markup.tag((name) => !RAW.test(name));
      if (tag?.isEnd) template.close(tag.name, markup.at);
      else if (tag && !RAW.test(tag.name)) this.element(tag);
      else if (tag) this.rawElement(tag);
    }
    template.close('', text.length);
  }

  private enterMarkup(start: number): void {
    if (this.template.depth === 0) this.template.openRoot(start);
  }

  /** A script inside an element or a block is for the browser, and not the component's own. */
  private rawElement(tag: Tag): void {
    const { markup, template } = this;
    const content = markup.rawText(tag);
    if (tag.name !== 'script' || template.depth > 1) return;
    template.close('', tag.range[0]);
    const type = /^text\/(typescript|coffeescript)$/.exec(markup.valueOf(tag, 'type') ?? '')?.[1];
    this.out.script(content, markup.valueOf(tag, 'lang') || type);
  }

  private element(tag: Tag): void {
    const { markup, template } = this;
    const [start] = tag.range;
    const lang = tag.name === 'template' && template.depth <= 1 ? markup.valueOf(tag, 'lang') : undefined;
    if (lang && lang !== 'html') {
      this.out.component.unreadTemplate = lang;
      return void markup.rawText(tag);
    }
    this.enterMarkup(start);
    template.open(tag.name, start);
    template.begin('{', start, '}');
    const received: Range[] = [];
    for (const { name, nameRange, braces } of tag.attributes) {
      if (name.startsWith('let:')) received.push(braces[0] ?? [nameRange[0] + 'let:'.length, nameRange[1]]);
      else for (const [first, end] of braces) template.value([endOfMatch(KEYWORD, this.text, first) ?? first, end]);
    }
    const patterns = received.filter((range) => !/^\w+-/.test(this.text.slice(...range)));
    if (patterns.length > 0) template.parameters(patterns, patterns[0]![0]);
    if (tag.hasNoContent) template.close(tag.name, markup.at);
  }

  private braces(): void {
    const { markup, template, text, out } = this;
    const start = markup.at;
    const first = endOfMatch(KEYWORD, text, start + 1) ?? start + 1;
    const keyword = text.slice(start + 1, first).replace(/\s+/g, '');
    const rest: Range = [first, markup.braces(first - start - 1)[1]];
    const whole: Range = [start, markup.at];
    if (keyword.startsWith('/')) return template.close(`#${keyword.slice(1)}`, markup.at);
    if (keyword.startsWith(':')) return this.branch(keyword, start, rest);
    out.component.childStarts.add(start);
    if (keyword.startsWith('#')) return this.block(keyword, start, rest);
    if (keyword === '@const') template.code('const ', rest, ';', whole);
    else if (endOfMatch(DECLARATION, text, first)) template.code('', rest, ';', whole);
    else template.value(rest, whole);
  }

  private block(keyword: string, start: number, rest: Range): void {
    const { template, text } = this;
    template.open(keyword, start);
    template.begin('{', start, '}');
    if (keyword === '#await') {
      const [word] = outerMatches(/\s(?:then|catch)\b/y, text, rest);
      template.code(`const ${AWAITED} = (`, [rest[0], word?.[0] ?? rest[1]], ');');
      if (word) return this.branch(`:${text.slice(...word).trim()}`, word[0], [word[1], rest[1]]);
    }
    template.openBranch();
    if (keyword === '#if') template.condition('if', start, rest);
    else if (keyword === '#each') this.each(start, rest);
    else if (keyword === '#key') template.value(rest);
    else if (keyword === '#snippet') {
      this.out.write('async function ', start).copy(rest);
      template.begin('{', rest[1], '}');
    }
  }

  private branch(keyword: string, start: number, rest: Range): void {
    const { template } = this;
    const block = template.closeBranch(start);
    if (!block) this.out.fail(start, `{${keyword}} is in no block`);
    template.openBranch();
    const otherwise = block === '#if' ? 'else ' : '';
    if (keyword === ':elseif') return template.condition(`${otherwise}if`, start, rest);
    template.begin(`${otherwise}{`, start, '}');
    if (keyword === ':else' || !this.text.slice(...rest).trim()) return;
    if (keyword === ':then') template.code('const ', rest, `= ${AWAITED};`);
    else template.parameters([rest], start);
  }

  /** `list as item, index (key)`, where the list may hold an `as` of TypeScript's. */
  private each(start: number, [first, end]: Range): void {
    const { template, text } = this;
    const as = outerMatches(/\sas\b/y, text, [first, end]).at(-1);
    const key = as && outerMatches(/\(/y, text, [as[1], end]).at(-1);
    const comma = outerMatches(/,/y, text, [as?.[1] ?? first, key?.[0] ?? end]).at(-1);
    const item: Range | undefined = as && [as[1], (comma ?? key)?.[0] ?? end];
    template.loop(start, item, [first, (as ?? comma)?.[0] ?? end]);
    if (comma) template.parameters([[comma[1], key?.[0] ?? end]], comma[1]);
    if (key) template.value([key[0], end]);
  }
}

export function projectSvelte(text: string): Projection {
  const reader = new SvelteReader(text);
  reader.read();
  return reader.out;
}

/** `$: total = …` declares `total`, unless something else does. */
export function declareReactiveNames(program: TSESTree.Program): void {
  const namesIn = (node: Node | null): string[] => declaredNames(node).map(({ name }) => name);
  const declared = new Set(
    program.body.flatMap((node) => namesIn(node.type === 'ExportNamedDeclaration' ? node.declaration : node)),
  );
  program.body = program.body.map((node) => {
    const isReactive = node.type === 'LabeledStatement' && node.label.name === '$';
    const assignment = isReactive && node.body.type === 'ExpressionStatement' ? node.body.expression : undefined;
    if (assignment?.type !== 'AssignmentExpression' || assignment.operator !== '=') return node;
    const names = namesIn(assignment.left);
    if (names.length === 0 || names.some((name) => declared.has(name) || name.startsWith('$'))) return node;
    for (const name of names) declared.add(name);
    const { left: id, right: init, range } = assignment;
    const declarations = [{ type: 'VariableDeclarator', id, init, range }];
    return { type: 'VariableDeclaration', kind: 'let', declarations, range: node.range } as unknown as typeof node;
  });
}
