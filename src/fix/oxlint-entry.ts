import { applyRewrites } from '../rewrites/apply.js';
import { styleOf } from '../rewrites/file-style.js';
import { insertAt, type Edit } from '../rewrites/rewrite.js';
import { RULES } from '../rules/index.js';
import { calleeName, keyName, unwrap, type Node, type TSESTree } from '../syntax/ast.js';
import { parseModule } from '../syntax/parse.js';
import type { SourceModule } from '../syntax/source-module.js';

/** JSON with comments is an expression. */
const BEFORE_JSON = 'export default ';

function configIn(module: SourceModule, written: Node | undefined): TSESTree.ObjectExpression | undefined {
  const node = written && unwrap(module.bindings.constantValue(unwrap(written)) ?? written);
  if (node?.type === 'CallExpression' && calleeName(node) === 'defineConfig')
    return configIn(module, node.arguments[0]);
  const isPlain = node?.type === 'ObjectExpression' && node.properties.every(({ type }) => type === 'Property');
  return isPlain ? node : undefined;
}

/** Adds to the end of a list or an object, laid out like its last item. Each line of `items` is indented as that is. */
function append(module: SourceModule, owner: Node, last: Node | null | undefined, items: readonly string[]): Edit {
  const { newline, indent } = styleOf(module);
  const { line } = module.lines.at((last ?? owner).range[0]);
  const margin = /^[ \t]*/.exec(module.text.slice(module.lines.startOf(line)))![0];
  const [start, end] = owner.range;
  if (last && line === module.lines.at(start).line)
    return insertAt(last.range[1], items.map((item) => `, ${item.replace(/\n\s*/g, ' ')}`).join(''));
  const lines = (inner: string): string => `\n${items.join(',\n')}`.replaceAll('\n', newline + inner);
  return last
    ? insertAt(last.range[1], `,${lines(margin)}`)
    : insertAt(end - 1, lines(margin + indent) + newline + margin);
}

/** An oxlint config with the plugin and its rules. None for an unusual form. @throws {InputError} if it does not parse. */
export function withOxlintEntry(file: string, text: string, severity: string): string | undefined {
  const isJson = /\.jsonc?$/.test(file);
  const module = parseModule(file, isJson ? BEFORE_JSON + text : text);
  const config = configIn(module, module.index.all('ExportDefaultDeclaration')[0]?.declaration);
  if (!config) return undefined;
  const { quote, indent } = styleOf(module);
  const quoted = (word: string): string => (isJson ? `"${word}"` : quote + word + quote);
  const key = (name: string): string => (isJson ? quoted(name) : name);
  const [plugins, rules] = ['jsPlugins', 'rules'].map(
    (name) => (config.properties as TSESTree.Property[]).find((property) => keyName(property) === name)?.value,
  );
  if ((plugins && plugins.type !== 'ArrayExpression') || (rules && rules.type !== 'ObjectExpression')) return undefined;
  const plugin = quoted('orderproof/eslint');
  const entries = RULES.map(({ name }) => `${quoted(`orderproof/${name}`)}: ${quoted(severity)}`);
  const fields = [
    ...(plugins ? [] : [`${key('jsPlugins')}: [${plugin}]`]),
    ...(rules ? [] : [`${key('rules')}: {\n${entries.map((entry) => indent + entry).join(',\n')}\n}`]),
  ];
  const edits = [
    ...(plugins ? [append(module, plugins, plugins.elements.at(-1), [plugin])] : []),
    ...(rules ? [append(module, rules, rules.properties.at(-1), entries)] : []),
    ...(fields.length > 0 ? [append(module, config, config.properties.at(-1), fields)] : []),
  ];
  return applyRewrites(module, [{ title: '', edits, needs: [] }]).slice(isJson ? BEFORE_JSON.length : 0);
}
