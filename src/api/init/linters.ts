// Adds the plugin to the linter that the project runs.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { textOf } from '../../analysis/imports/affected.js';
import { withEslintEntry } from '../../fix/eslint-entry.js';
import { withOxlintEntry } from '../../fix/oxlint-entry.js';
import { InputError } from '../../project/input-error.js';
import { nearestManifest } from '../../project/manifest.js';
import { resolvesOrderproof } from '../../project/packages.js';
import { relativePath } from '../../project/paths.js';
import { parseModule } from '../../syntax/parse.js';
import { create, edit } from './files.js';

interface Linter {
  name: string;
  /** The first is the one to write where there is none. */
  configs: readonly string[];
  /** What that one starts as. */
  empty: string;
  /** The config with the plugin in it. None for a form that is unknown. */
  extended(file: string, text: string, onlyWarns: boolean): string | undefined;
  byHand: string;
}

const ESLINT: Linter = {
  name: 'ESLint',
  configs: ['mjs', 'js', 'cjs', 'ts', 'mts', 'cts'].map((extension) => `eslint.config.${extension}`),
  empty: 'export default [];\n',
  extended: (file, text, onlyWarns) => withEslintEntry(parseModule(file, text), onlyWarns ? 'warn' : 'recommended'),
  byHand: `Import orderproof from 'orderproof/eslint', and add orderproof.configs.recommended.`,
};

const OXLINT: Linter = {
  name: 'oxlint',
  configs: ['.oxlintrc.json', '.oxlintrc.jsonc', 'oxlint.config.ts', 'oxlint.config.mts'],
  empty: '{}\n',
  extended: (file, text, onlyWarns) => withOxlintEntry(file, text, onlyWarns ? 'warn' : 'error'),
  byHand: `Add "orderproof/eslint" to its jsPlugins, and the rules as docs/linter.md shows.`,
};

/** ESLint comes first, since oxlint hands its plugins no templates. */
const LINTERS = [ESLINT, OXLINT];
const WARNS = ' Its rules only warn there, since a linter does not read the baseline.';

/** ESLint takes `eslint.config.js` before the others. */
const configOf = ({ configs }: Linter, directory: string): string | undefined =>
  configs
    .filter((name) => existsSync(join(directory, name)))
    .sort((a, b) => +b.endsWith('.js') - +a.endsWith('.js'))[0];

async function extend(linter: Linter, cwd: string, name: string, onlyWarns: boolean): Promise<string> {
  const file = join(cwd, name);
  if (/['"]orderproof\/eslint['"]/.test(textOf(file))) return `${name} has orderproof already.`;
  const isEdited = await edit(cwd, name, (text) => {
    try {
      return linter.extended(file, text, onlyWarns);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
  return isEdited
    ? `Added orderproof to ${name}.${onlyWarns ? WARNS : ''}`
    : `${name} has a form that is safer to edit by hand. ${linter.byHand}`;
}

function isDependency({ name }: Linter, directory: string): boolean {
  const file = join(directory, 'package.json');
  const { dependencies, devDependencies } = (existsSync(file) && nearestManifest(file)) || {};
  return name.toLowerCase() in { ...dependencies, ...devDependencies };
}

/** `directories` lead from the project up to the top of its repository. Says what it did. */
export async function setUpLinter(directories: readonly string[], onlyWarns: boolean): Promise<string> {
  const cwd = directories[0]!;
  if (!resolvesOrderproof(join(cwd, 'package.json')))
    return 'orderproof is not installed in this project, and the plugin and the workflow need it. Add it as a dev dependency, and run init again.';
  let legacy: string | undefined;
  // A linter reads only the nearest config, so a new one here would switch off one further up.
  for (const directory of directories) {
    const shown = (name: string): string => relativePath(cwd, join(directory, name));
    for (const linter of legacy ? [OXLINT] : LINTERS) {
      const name = configOf(linter, directory);
      if (name && directory === cwd) return extend(linter, cwd, name, onlyWarns);
      if (name) return `${linter.name} reads ${shown(name)} here. Run init there to add the plugin to it.`;
    }
    const [old] = readdirSync(directory)
      .filter((name) => name.startsWith('.eslintrc'))
      .sort();
    legacy ??= old && shown(old);
  }
  const linter = [OXLINT, ...(legacy ? [] : [ESLINT])].find((one) => directories.some((at) => isDependency(one, at)));
  if (!linter)
    return legacy
      ? `The plugin needs ESLint's flat config, and a new one would switch ${legacy} off. Migrate that first.`
      : 'The project has neither ESLint nor oxlint, so no plugin was set up. The gate lints by itself.';
  const name = linter.configs[0]!;
  const done = await create(cwd, name, linter.extended(join(cwd, name), linter.empty, onlyWarns)!);
  const skipsTypeScript = linter === ESLINT && existsSync(join(cwd, 'tsconfig.json'));
  return (
    done +
    (onlyWarns ? WARNS : '') +
    (skipsTypeScript ? ' Add typescript-eslint to it, or ESLint skips TypeScript.' : '')
  );
}
