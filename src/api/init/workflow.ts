import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { textOf } from '../../analysis/imports/affected.js';
import { packageManagerOf, type PackageManager } from '../../project/package-manager.js';
import { installedCommand } from '../../project/packages.js';
import { relativePath } from '../../project/paths.js';
import { pnpRootOf } from '../../project/plug-n-play.js';
import { create } from './files.js';

interface Steps {
  /** What brings the package manager, as a step. */
  setUp?: string;
  install: string;
  /** Starts the project's own orderproof. */
  run: string;
}

function stepsFor({ name, lockfile }: PackageManager, cwd: string): Steps {
  const install = (flag: string): string => `${name} install${lockfile ? ` ${flag}` : ''}`;
  const setUp = 'run: corepack enable';
  switch (name) {
    case 'npm':
      return { install: lockfile ? 'npm ci' : 'npm install', run: 'npx orderproof' };
    case 'pnpm':
      return { setUp, install: install('--frozen-lockfile'), run: 'pnpm exec orderproof' };
    case 'bun':
      return { setUp: 'uses: oven-sh/setup-bun@v2', install: install('--frozen-lockfile'), run: 'bunx orderproof' };
    case 'yarn': {
      const isModern = lockfile !== undefined && /^__metadata:/m.test(textOf(lockfile));
      const run = ((pnpRootOf(cwd) && installedCommand(cwd)) || ['yarn', 'orderproof']).join(' ');
      return { setUp, install: install(isModern ? '--immutable' : '--frozen-lockfile'), run };
    }
  }
}

/** What starts orderproof in this project. */
export const runCommandIn = (cwd: string): string => stepsFor(packageManagerOf(cwd), cwd).run;

function workflowOf(directories: readonly string[], command: string, policy: string): string {
  const [cwd, top] = [directories[0]!, directories.at(-1)!];
  const manager = packageManagerOf(cwd);
  const { setUp, install } = stepsFor(manager, cwd);
  const fromTop = (path: string): string => JSON.stringify(relativePath(top, path) || '.');
  const installsIn = directories.find((directory) => directory === dirname(manager.lockfile ?? '')) ?? cwd;
  const nodeFile = directories
    .flatMap((directory) => ['.nvmrc', '.node-version'].map((name) => join(directory, name)))
    .find((file) => existsSync(file));
  return [
    `# ${policy}`,
    'name: orderproof',
    'on: [push, pull_request]',
    'permissions:',
    '  contents: read',
    'jobs:',
    '  orderproof:',
    '    runs-on: ubuntu-latest',
    cwd !== top && `    defaults:\n      run:\n        working-directory: ${fromTop(cwd)}`,
    '    steps:',
    '      - uses: actions/checkout@v4',
    '      - uses: actions/setup-node@v4',
    '        with:',
    `          ${nodeFile ? `node-version-file: ${fromTop(nodeFile)}` : 'node-version: 22'}`,
    setUp && `      - ${setUp}`,
    `      - run: ${install}`,
    installsIn !== cwd && `        working-directory: ${fromTop(installsIn)}`,
    `      - run: ${command} --format terminal --format github --format "markdown=$GITHUB_STEP_SUMMARY"`,
  ]
    .flatMap((line) => (line ? `${line}\n` : []))
    .join('');
}

/** GitHub reads workflows only at the top of the repository, which is the last of `directories`. Says what it did. */
export async function setUpWorkflow(directories: readonly string[], command: string, policy: string): Promise<string> {
  const [cwd, top] = [directories[0]!, directories.at(-1)!];
  if (existsSync(join(top, '.gitlab-ci.yml')) && !existsSync(join(top, '.github')))
    return `The project's CI is GitLab's, so no workflow was written. Add a job that runs \`${command}\`.`;
  const directory = relativePath(top, cwd);
  const file = join(top, '.github/workflows', `orderproof${directory && `-${directory.replace(/[^\w.]+/g, '-')}`}.yml`);
  return create(cwd, relativePath(cwd, file), workflowOf(directories, command, policy));
}
