import { outerMatches } from './brackets.js';
import type { Range } from './component.js';
import { Markup, type Attribute, type Tag } from './markup.js';
import { Projection } from './projection.js';
import { Template } from './template.js';

const DIRECTIVE = /^(?:v-|[:@.#])/;
const SLOT = /^(?:#|v-slot(?::|$)|slot-scope$)/;
const STRUCTURAL = /^v-(?:if|else-if|for)$/;
const HANDLER = /^(?:@|v-on:)/;
/** As Vue's compiler divides the value of `v-for`. */
const FOR = /^\s*\(?([^]*?)\)?\s+(?:in|of)\s+(\S[^]*)$/d;
const RAW = /^(?:script|style)$/;

class VueTemplate {
  private readonly template: Template;
  /** How long the program was when an element with a condition last ended. Only there can an `else` follow. */
  private chainEnd = -1;
  /** By depth: whether the element has a condition. */
  private readonly conditional: boolean[] = [];

  constructor(
    private readonly out: Projection,
    private readonly markup: Markup,
  ) {
    this.template = new Template(out, true);
  }

  read(root: Tag): void {
    const { markup, template } = this;
    template.openRoot(root.range[0]);
    template.open('template', root.range[0]);
    while (template.depth > 1) {
      if (!markup.seek('<{')) this.out.fail(root.range[0], '<template> has no end tag');
      if (this.out.text[markup.at] === '{') this.interpolation();
      else {
        const tag = markup.tag();
        if (tag?.isEnd) this.close(tag.name);
        else if (tag) this.element(tag);
      }
    }
    template.close('', markup.at);
  }

  private interpolation(): void {
    const { markup, template } = this;
    const start = markup.at;
    const end = this.out.text[start + 1] === '{' ? this.out.text.indexOf('}}', start + 2) : -1;
    markup.at = end < 0 ? start + 1 : end + 2;
    template.quote = undefined;
    if (end >= 0) template.value([start + 2, end], [start, end + 2]);
  }

  private element(tag: Tag): void {
    const { markup, template } = this;
    if (RAW.test(tag.name)) return void markup.rawText(tag);
    if (markup.valueOf(tag, 'v-pre') !== undefined) return this.skip(tag);
    const [start] = tag.range;
    const valued = tag.attributes.filter(({ value }) => value && this.out.text.slice(...value).trim());
    const using = (pattern: RegExp, write: (value: Range, attribute: Attribute) => void): void => {
      for (const attribute of valued.filter(({ name }) => pattern.test(name))) {
        template.quote = attribute.quote;
        write(attribute.value!, attribute);
      }
    };
    const continues = tag.attributes.some(({ name }) => /^v-else(?:-if)?$/.test(name));
    if (continues && this.chainEnd === this.out.code.length) this.out.write(' else ', start);
    template.open(tag.name, start);
    const [test] = valued.filter(({ name }) => /^v-(?:else-)?if$/.test(name));
    this.conditional[template.depth] = test !== undefined;
    template.quote = test?.quote;
    if (test) template.condition('if', start, test.value!);
    else template.begin('{', start, '}');
    using(/^v-for$/, (value) => this.loop(start, value));
    using(DIRECTIVE, (value, { name }) => {
      if (STRUCTURAL.test(name) || SLOT.test(name)) return;
      const isStatements = HANDLER.test(name) && /;|^\s*if\b/.test(this.out.text.slice(...value));
      if (isStatements) template.code('void (($event) => {', value, '});');
      else if (HANDLER.test(name)) template.code('void (($event) => (', value, '));');
      else template.value(value);
    });
    using(SLOT, (value) => template.parameters([value], value[0]));
    if (tag.hasNoContent) this.close(tag.name);
  }

  private loop(start: number, value: Range): void {
    const { text } = this.out;
    const { indices } = FOR.exec(text.slice(...value)) ?? this.out.fail(value[0], 'v-for needs "in" or "of"');
    const [names, list] = [1, 2].map((group): Range => [
      value[0] + indices![group]![0],
      value[0] + indices![group]![1],
    ]);
    const [comma] = outerMatches(/,[\s,]*/y, text, names!);
    this.template.loop(start, [names![0], comma?.[0] ?? names![1]], list!);
    if (comma) this.template.parameters([[comma[1], names![1]]], comma[1]);
  }

  private close(name: string): void {
    const { template } = this;
    if (!template.has(name)) return;
    template.close(name, this.markup.at);
    this.chainEnd = this.conditional[template.depth + 1] ? this.out.code.length : -1;
  }

  private skip({ name, hasNoContent }: Tag): void {
    for (let depth = hasNoContent ? 0 : 1; depth > 0 && this.markup.seek('<');) {
      const tag = this.markup.tag();
      if (tag?.name === name && !tag.hasNoContent) depth += tag.isEnd ? -1 : 1;
    }
  }
}

export function projectVue(text: string): Projection {
  const out = new Projection(text, 'vue');
  const markup = new Markup(out);
  while (markup.seek('<')) {
    const tag = markup.tag();
    if (!tag || tag.isEnd || tag.hasNoContent) continue;
    const lang = markup.valueOf(tag, 'lang') || undefined;
    if (tag.name === 'template' && (lang ?? 'html') === 'html') {
      new VueTemplate(out, markup).read(tag);
      continue;
    }
    const content = markup.rawText(tag);
    if (tag.name === 'script') out.script(content, lang, markup.valueOf(tag, 'setup') !== undefined);
    else if (tag.name === 'template') out.component.unreadTemplate = lang!;
  }
  return out;
}
