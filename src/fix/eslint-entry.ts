import { unwrap, type Node } from '../syntax/ast.js';
import { qualifiedName } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import { applyRewrites } from '../rewrites/apply.js';
import { styleOf } from '../rewrites/file-style.js';
import { freeName, insertAtTop } from '../rewrites/imports.js';
import { insertAt } from '../rewrites/rewrite.js';

/** Each takes any number of configs, and nothing else. */
const TAKES_CONFIGS = new Set([
  'eslint/config:defineConfig',
  '@eslint/config-helpers:defineConfig',
  'typescript-eslint:config',
  '@vue/eslint-config-typescript:defineConfigWithVueTs',
  '@vue/eslint-config-typescript:defineConfig',
  './.nuxt/eslint.config.mjs:',
]);

/** The configs in `[…]`, `defineConfig([…])` or `tseslint.config(…)`. */
function configsIn(module: SourceModule, written: Node): { owner: Node; items: readonly (Node | null)[] } | undefined {
  const node = unwrap(module.bindings.constantValue(unwrap(written)) ?? written);
  if (node.type === 'ArrayExpression') return { owner: node, items: node.elements };
  if (node.type !== 'CallExpression' || !TAKES_CONFIGS.has(qualifiedName(module, node.callee) ?? '')) return undefined;
  const [first, second] = node.arguments;
  return first?.type === 'ArrayExpression' && !second
    ? configsIn(module, first)
    : { owner: node, items: node.arguments };
}

/** An ESLint config with a preset added first, so that what follows can override it. None for an unusual form. */
export function withEslintEntry(module: SourceModule, preset: string): string | undefined {
  const exported =
    module.index.all('ExportDefaultDeclaration')[0]?.declaration ??
    module.index.all('AssignmentExpression').find(({ left }) => module.textOf(left) === 'module.exports')?.right;
  const configs = exported && configsIn(module, exported);
  if (!configs) return undefined;
  const { usesImport, quote, semicolon } = styleOf(module);
  const name = freeName(module, 'orderproof');
  const source = `${quote}orderproof/eslint${quote}`;
  const [first] = configs.items;
  const gap = first ? (/\r?\n[ \t]*$/.exec(module.text.slice(configs.owner.range[0], first.range[0]))?.[0] ?? ' ') : '';
  const entry = first
    ? insertAt(first.range[0], `${name}.configs.${preset},${gap}`)
    : insertAt(configs.owner.range[1] - 1, `${name}.configs.${preset}`);
  const line = (usesImport ? `import ${name} from ${source}` : `const ${name} = require(${source})`) + semicolon;
  return applyRewrites(module, [{ title: '', edits: [insertAtTop(module, [line]), entry], needs: [] }]);
}
