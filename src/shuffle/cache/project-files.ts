import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { append } from '../../multimap.js';
import { nearestManifest } from '../../project/manifest.js';
import { directoriesUpFrom, isRepositoryTop, relativePath } from '../../project/paths.js';
import { filesUnder } from '../traces.js';

/** Manifests, lockfiles, dotfiles, and the configuration of runners and compilers. */
const GOVERNS =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|pnpm-.*\.yaml|.*\.lockb?|[jt]sconfig.*\.json|.*\.(?:config|workspace)\..*|(?:project|nx|turbo|angular)\.json|\.(?!git|DS_Store$|.*cache$|#|.*\.sw.$).*)$/;
/** What package managers say that they have installed. */
const INSTALL_STATE = ['.package-lock.json', '.modules.yaml', '.pnpm/lock.yaml', '.yarn-state.yml', '.yarn-integrity'];
const OWN_REPORT =
  /^\{\s*"version": ?1,\s*"findings"|"name": ?"orderproof"[^]*"rules"|<testsuites name="orderproof"|^## orderproof\n/;
const MAX_BYTES_READ = 16 * 1024 * 1024;

const isWorkspace = (directory: string): boolean =>
  existsSync(join(directory, 'pnpm-workspace.yaml')) ||
  (existsSync(join(directory, 'package.json')) &&
    'workspaces' in (nearestManifest(join(directory, 'package.json')) ?? {}));

export function topOf(cwd: string): string {
  const upwards = directoriesUpFrom(cwd);
  return upwards.find(isRepositoryTop) ?? upwards.findLast(isWorkspace) ?? cwd;
}

/** What an import of the file may be called, less any extension. */
export const stemOf = (path: string): string => basename(path).replace(/(?<=.)\..*/s, '');

function stateOf(file: string): string {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) return 'no file';
    if (stats.size > MAX_BYTES_READ) return `${stats.size} ${stats.mtimeMs}`;
    return createHash('sha1').update(readFileSync(file)).digest('base64');
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  }
}

/** Logs and our own reports, which differ after every run. A shell has emptied the file that is to take the output. */
function isOutput(file: string): boolean {
  if (file.endsWith('.log')) return true;
  const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  if (size > MAX_BYTES_READ || !/\.(?:json|sarif|xml|md|txt)$/.test(file)) return false;
  return size === 0 || OWN_REPORT.test(readFileSync(file, 'latin1').slice(0, 400));
}

/** The files of a repository or workspace at one moment, ignored ones included. */
export class ProjectFiles {
  readonly all: string[];
  /** Those that bear on every test. */
  readonly governing: string[];
  private readonly byStem = new Map<string, string[]>();
  private readonly states = new Map<string, string>();

  constructor(
    readonly top: string,
    cwd: string,
    isOurs: (file: string) => boolean,
  ) {
    this.all = filesUnder(top).filter((file) => !isOurs(file));
    for (const file of this.all) {
      append(this.byStem, stemOf(file), file);
      if (stemOf(file) === 'index') append(this.byStem, stemOf(dirname(file)), file);
    }
    const isInToolFolder = (file: string): boolean => /(?:^|\/)\.(?!config\/)[^/]+\//.test(relativePath(top, file));
    this.governing = [
      ...this.all.filter((file) => GOVERNS.test(basename(file)) && !isInToolFolder(file)),
      ...directoriesUpFrom(cwd)
        .flatMap((directory) => INSTALL_STATE.map((name) => join(directory, 'node_modules', name)))
        .filter((file) => existsSync(file)),
    ];
  }

  get withoutOutputs(): string[] {
    return this.all.filter((file) => !isOutput(file));
  }

  /** A new one of these may take the place of what an import led to, as a mock or a `.ts` beside a `.js` does. */
  namesakesOf(stem: string): readonly string[] {
    return this.byStem.get(stem) ?? [];
  }

  /** A digest of any file, or why there is none. */
  stateOf(file: string): string {
    if (!this.states.has(file)) this.states.set(file, stateOf(file));
    return this.states.get(file)!;
  }
}
