// Tells the files that lie beside a project's source from that source. Only asked about files that were not read.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { nearestManifest } from './manifest.js';

export type SideKind = 'template' | 'fixture' | 'documentation' | 'generated' | 'other';

const DIRECTORIES: readonly (readonly [SideKind, RegExp])[] = [
  ['fixture', /^(?:.*[-_.])?(?:fixtures?|test[-_]?(?:data|cases?|fixtures?)|snapshots?)_*$/i],
  ['template', /^(?:.*[-_.])?(?:templates?|blueprints?|boilerplates?|scaffolds?|skeletons?|snippets)_*$|^template-/i],
  ['generated', /^_*(?:vendor(?:ed|s)?|third[-_]?party|bower_components|flow-typed|generated|dist|coverage)_*$/i],
];
const NAMES: readonly (readonly [SideKind, RegExp])[] = [
  ['fixture', /[.-]fixture\.\w+$/],
  ['template', /\.(?:template|tmpl|tpl)\.\w+$|^__[a-z]\w*(?:@\w+)*__|\{\{|<%/],
  ['generated', /[.-](?:min|bundle|generated|gen)\.\w+$/],
];
/** Where the generators of Angular and Nx keep their templates. */
const GENERATOR_FILES = /(?:^|\/)(?:generators|schematics)\/(?:[^/]+\/)*files[^/]*\//;

const WORKSPACES = /^(?:packages|apps|libs|services|modules)$/;
/** Under these, `docs` and `templates` are features of the product. */
const PRODUCT = /^(?:src|app|lib|pages|routes|components|views)$/;
const DOCUMENTATION = /^(?:docs?|documentation|website|docs-.+|.+-docs)$/;
const DOCUMENTATION_TOOL = /^(?:@docusaurus\/|@astrojs\/(?:starlight|mdx)$|vitepress$|vuepress$|nextra$|docus$)/;

const TEST_DIRECTORY = /^(?:__tests__|tests?|specs?|e2e)$/;
const TEST_NAME = /[._-](?:test|spec|e2e|cy)\.\w+$/;
const TEST_SUPPORT = /(?:^|[/._-])(?:setup|helpers?|support|utils?)[/._-]/i;
const DECLARES_TEST =
  /^\s*(?:describe|suite|it|test)(?:\.\w+)*(?:\(| ['"])|['"](?:node:test|(?:node:)?assert(?:\/strict)?|vitest|tape?|ava|chai)['"]/m;

/** EJS, Handlebars and Jinja. `={{` opens an object in JSX. */
const PLACEHOLDER = /<%|%>|\{%|(?<!=)\{\{[^{}]*\}\}/;
const STRING = /(["'`])(?:\\.|(?!\1)[^\\])*\1/g;
const GENERATED_HEADER = /@generated\b|\b(?:auto-?|code )generated\b|\bdo not edit\b/i;
/** A longer line is minified code, in which anything may look like a placeholder. */
const MAX_TEMPLATE_LINE = 1000;

function isDocumentationSite(directory: string): boolean {
  if (!existsSync(join(directory, 'package.json'))) return false;
  const { dependencies, devDependencies } = nearestManifest(join(directory, 'package.json')) ?? {};
  return Object.keys({ ...dependencies, ...devDependencies }).some((name) => DOCUMENTATION_TOOL.test(name));
}

/** The outermost directory that sets a file aside, with the number of directories below it. */
function sideDirectory(cwd: string, directories: readonly string[]): { kind: SideKind; depth: number } | undefined {
  for (const [index, name] of directories.entries()) {
    const above = directories.slice(0, index);
    const path = resolve(cwd, ...above, name);
    const depth = directories.length - index - 1;
    const isSite = DOCUMENTATION.test(name) || (/^(?:www|site)$/.test(name) && isDocumentationSite(path));
    if (isSite && !above.some((outer) => PRODUCT.test(outer))) return { kind: 'documentation', depth };
    const kind = DIRECTORIES.find(([, pattern]) => pattern.test(name))?.[0];
    if (!kind || (kind === 'template' && above.includes('components'))) continue;
    const isWorkspace = WORKSPACES.test(above.at(-1) ?? '') && existsSync(join(path, 'package.json'));
    if (!isWorkspace) return { kind, depth };
  }
  return undefined;
}

/** What a path, relative to `cwd`, says that its file is. None for the project's own source and tests. */
export function sideKindOfPath(cwd: string, path: string, text = ''): SideKind | undefined {
  const directories = path.split('/');
  const name = directories.pop()!;
  const around = sideDirectory(cwd, directories);
  if (TEST_NAME.test(name)) {
    // Only the tests of a sample project or of a template are not this project's own.
    if (around?.kind !== 'fixture' && around?.kind !== 'template') return undefined;
    const below = directories.slice(directories.length - around.depth);
    const isInProduct = directories.slice(0, -below.length - 1).some((outer) => PRODUCT.test(outer));
    const isSample =
      below.length > 0 && !TEST_DIRECTORY.test(below[0]!) && !(isInProduct && around.kind === 'template');
    return isSample || (around.kind === 'template' && PLACEHOLDER.test(text)) ? around.kind : undefined;
  }
  const isInTests = directories.some((directory) => TEST_DIRECTORY.test(directory));
  const named = NAMES.find(([, pattern]) => pattern.test(name))?.[0];
  if (named) return named;
  if (isInTests && around?.kind !== 'fixture' && DECLARES_TEST.test(text)) return undefined;
  if (around) return around.kind;
  if (GENERATOR_FILES.test(path)) return 'template';
  // Runners take every file at the top of a test directory for a test.
  const isData = isInTests && !TEST_DIRECTORY.test(directories.at(-1)!) && !TEST_SUPPORT.test(path);
  return isData ? 'fixture' : undefined;
}

/** The directory, with its slash, that a generator copies whole, given one template in it. */
export const generatorDirectoryOf = (template: string): string | undefined => /^(?:.*\/)?files\//.exec(template)?.[0];

/** What a file's text says that it is, wherever it lies. `errorLine` is where it stops parsing. */
export function sideKindOfText(path: string, text: string, errorLine?: number): SideKind | undefined {
  // Video streams and Qt's translations end in .ts too.
  if (/^<\?xml\b/.test(text) || /\0[^]*\0[^]*\0/.test(text.slice(0, 1000))) return 'other';
  const lines = text.split(/\r\n|[\n\r\u2028\u2029]/);
  const line = errorLine === undefined ? '' : (lines[errorLine - 1] ?? '');
  if (line.length <= MAX_TEMPLATE_LINE && PLACEHOLDER.test(line.replace(STRING, ''))) return 'template';
  if (TEST_NAME.test(path.slice(path.lastIndexOf('/') + 1))) return undefined;
  const header = lines.slice(0, 5).filter((candidate) => /^\s*(?:\/[/*]|\*)/.test(candidate));
  return header.some((comment) => GENERATED_HEADER.test(comment)) ? 'generated' : undefined;
}
