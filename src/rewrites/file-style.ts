import { requiredSpecifier } from '../syntax/qualified-name.js';
import type { Node } from '../syntax/ast.js';
import { isInTemplate } from '../syntax/components/component.js';
import { isTypeScript } from '../project/extensions.js';
import { perModule } from '../syntax/source-module.js';
import { nearestManifest } from '../project/manifest.js';

export interface FileStyle {
  quote: string;
  semicolon: string;
  newline: string;
  indent: string;
  /** What goes just inside the braces of an import. */
  braceSpace: string;
  usesImport: boolean;
  typed: boolean;
}

const majority = <Item>(items: readonly Item[], test: (item: Item) => boolean): boolean =>
  items.filter(test).length * 2 >= items.length;

/** How a file is written, so that what is added looks like the rest. */
export const styleOf = perModule((module): FileStyle => {
  const { text, index, file, component } = module;
  const isInScript = ({ range }: Node): boolean => !isInTemplate(component, range[0]);
  const strings = index
    .all('Literal')
    .filter((node) => typeof node.value === 'string' && node.parent.type !== 'JSXAttribute' && isInScript(node));
  const statements = [...index.all('ImportDeclaration'), ...index.all('ExpressionStatement')].filter(isInScript);
  const hasModuleSyntax = module.program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const requires = index.all('CallExpression').some((call) => requiredSpecifier(call) !== undefined);
  const typed = component ? component.language !== 'jsx' : isTypeScript(file);
  const isEsmByName =
    /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && (typed || nearestManifest(file)?.type === 'module'));
  return {
    quote: majority(strings, (node) => text[node.range[0]] === "'") ? "'" : '"',
    semicolon: majority(statements, (node) => text[node.range[1] - 1] === ';') ? ';' : '',
    newline: /\r?\n/.exec(text)?.[0] ?? '\n',
    indent: /^(?:\t| {2,})(?=[^\s*])/m.exec(text)?.[0] ?? '  ',
    braceSpace: /^(?:import|const) \{\w/m.test(text) ? '' : ' ',
    usesImport: hasModuleSyntax || component !== undefined || (!requires && isEsmByName),
    typed,
  };
});
