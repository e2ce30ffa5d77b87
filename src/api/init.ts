import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../project/input-error.js';
import { installedCommand } from '../project/packages.js';
import { pnpRootOf } from '../project/plug-n-play.js';
import { directoriesUpFrom, isRepositoryTop, relativePath } from '../project/paths.js';
import { Project } from '../syntax/project.js';
import { EditedFile } from '../fix/edited-file.js';
import { withEslintEntry } from '../fix/eslint-entry.js';
import { packageManager } from '../shuffle/test-command.js';
import { workingDirectory, type CommonOptions } from './options.js';

const ESLINT_CONFIGS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].map((extension) => `eslint.config.${extension}`);
const NEW_ESLINT_CONFIG = `import orderproof from 'orderproof/eslint';\n\nexport default [orderproof.configs.recommended];\n`;

const INSTALL_STEPS: Record<string, readonly string[]> = {
  npm: ['npm ci'],
  pnpm: ['corepack enable', 'pnpm install --frozen-lockfile'],
  yarn: ['corepack enable', 'yarn install --frozen-lockfile'],
};

const workflow = (manager: string, command: string, directory: string): string => `name: orderproof
on: [push, pull_request]
permissions:
  contents: read
jobs:
  orderproof:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
${INSTALL_STEPS[manager]!.map((step) => `      - run: ${step}`).join('\n')}
      - run: ${command} --format terminal --format github --format "markdown=$GITHUB_STEP_SUMMARY"
${directory && `    defaults:\n      run:\n        working-directory: ${JSON.stringify(directory)}\n`}`;

function create(cwd: string, name: string, content: string): string {
  const path = join(cwd, name);
  if (existsSync(path)) return `${name} is there already, and was left as it is.`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`${name} cannot be written (${(error as NodeJS.ErrnoException).code})`);
  }
  return `Wrote ${name}.`;
}

function extendEslintConfig(cwd: string, name: string): string {
  const module = new Project().tryOpen(join(cwd, name));
  if (module && /['"]orderproof\/eslint['"]/.test(module.text)) return `${name} has orderproof already.`;
  const text = module && withEslintEntry(module);
  if (!module || !text)
    return `${name} has a form that is safer to edit by hand. Import orderproof from 'orderproof/eslint', and add orderproof.configs.recommended.`;
  new EditedFile(module).write(text);
  return `Added orderproof to ${name}.`;
}

/** ESLint reads only the nearest config, so a new one here would switch off one further up. */
function setUpEslint(cwd: string, top: string): string {
  for (const directory of directoriesUpFrom(cwd)) {
    const shown = (name: string): string => relativePath(cwd, join(directory, name));
    const existing = ESLINT_CONFIGS.find((name) => existsSync(join(directory, name)));
    if (existing)
      return directory === cwd
        ? extendEslintConfig(cwd, existing)
        : `ESLint reads ${shown(existing)} here. Run init there to add the plugin to it.`;
    const legacy = readdirSync(directory)
      .sort()
      .find((name) => name.startsWith('.eslintrc'));
    if (legacy)
      return `The plugin needs ESLint's flat config, and a new one would switch ${shown(legacy)} off. Migrate that first.`;
    if (directory === top) break;
  }
  const done = create(cwd, 'eslint.config.mjs', NEW_ESLINT_CONFIG);
  return existsSync(join(cwd, 'tsconfig.json'))
    ? `${done} Add typescript-eslint to it, or ESLint skips TypeScript.`
    : done;
}

/** Sets a project up with the ESLint plugin and a GitHub workflow. Returns what it did, a sentence each. */
// eslint-disable-next-line @typescript-eslint/require-await -- like every command, it rejects rather than throws
export async function init(options: CommonOptions = {}): Promise<string[]> {
  const cwd = workingDirectory(options);
  if (!existsSync(join(cwd, 'package.json')))
    throw new InputError("there is no package.json here; run init in the project's root");
  // GitHub reads workflows only at the top of the repository.
  const top = directoriesUpFrom(cwd).find(isRepositoryTop) ?? cwd;
  const directory = relativePath(top, cwd);
  const file = join(top, '.github/workflows', `orderproof${directory && `-${directory.replace(/[^\w.]+/g, '-')}`}.yml`);
  const command = installedCommand(cwd)?.join(' ') ?? `${pnpRootOf(cwd) ? 'yarn dlx' : 'npx'} orderproof`;
  return [
    setUpEslint(cwd, top),
    create(cwd, relativePath(cwd, file), workflow(packageManager(cwd), command, directory)),
  ];
}
