import type { RuleName } from '../report/finding.js';
import type { Node } from '../syntax/ast.js';
import { perModule, type SourceModule } from '../syntax/source-module.js';

interface Directive {
  action: string;
  offset: number;
  line: number;
  /** Empty for all rules. */
  rules: string[];
}

const directivesOf = perModule((module): Directive[] =>
  module.comments.flatMap(({ value, range }) => {
    const [text = ''] = value.split(/\s-{2,}\s/);
    const isBlock = module.text[range[0] + 1] !== '/';
    const off =
      isBlock && /^\s*eslint\s/.test(text)
        ? [...text.matchAll(/(orderproof\/[\w-]+)["']?\s*:\s*\[?\s*["']?(?:off|0)/g)]
        : [];
    if (off.length > 0) return [{ action: 'disable', offset: 0, line: 0, rules: off.map((match) => match[1]!) }];
    const [, action, list = ''] =
      /^\s*(?:es|ox)lint-(disable(?:-next)?-line|disable|enable)(?:\s+([^]*))?$/.exec(text) ?? [];
    if (!action || (!isBlock && !action.endsWith('line'))) return [];
    const rules = list
      .split(',')
      .map((rule) => rule.trim().replace(/^["']|["']$/g, ''))
      .filter(Boolean);
    return [
      {
        action,
        offset: range[0],
        line: module.lines.at(action === 'disable-next-line' ? range[1] : range[0]).line,
        rules,
      },
    ];
  }),
);

/** Whether ESLint's comments switch a rule off at a node, as they would in ESLint. */
export function isDisabled(module: SourceModule, rule: RuleName, node: Node): boolean {
  const directives = directivesOf(module).filter(
    ({ rules }) => rules.length === 0 || rules.includes(`orderproof/${rule}`),
  );
  if (directives.length === 0) return false;
  const { line } = module.placeOf(node);
  const isOnLine = directives.some(
    (found) =>
      (found.action === 'disable-line' && found.line === line) ||
      (found.action === 'disable-next-line' && found.line + 1 === line),
  );
  return (
    isOnLine ||
    directives.findLast(({ action, offset }) => !action.endsWith('line') && offset <= node.range[0])?.action ===
      'disable'
  );
}
