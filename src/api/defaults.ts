// What the config file and the baseline say, from whichever folder below them a command is started.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { configIn, type Config } from '../project/config.js';
import { directoriesOfProject } from '../project/config-file.js';
import { findSourceFiles, wantedUnder, type Ignored } from '../project/files.js';
import { isWithin, relativePath } from '../project/paths.js';
import { DEFAULT_BASELINE } from '../report/baseline/file.js';

export type Defaults = Omit<Config, 'ignore' | 'baseline' | 'paths' | 'command'> & {
  ignore?: Ignored;
  baseline?: string | undefined;
  paths?: readonly string[] | undefined;
  command?: readonly string[] | undefined;
};

/** The part of a config's `paths` that lies in `cwd`. Where they name nothing there, all of `cwd` is wanted. */
function pathsBelow(cwd: string, directory: string, paths: readonly string[]): string[] {
  return paths
    .flatMap((path) =>
      existsSync(resolve(directory, path)) ? resolve(directory, path) : findSourceFiles(directory, [path]).files,
    )
    .flatMap((path) => (isWithin(path, cwd) ? '.' : isWithin(cwd, path) ? relativePath(cwd, path) : []));
}

/** Loaded on demand, since it knows every runner, and `lint` needs none. */
const findTestCommand = (cwd: string): string[] | undefined =>
  (module.require('../shuffle/test-command.js') as typeof import('../shuffle/test-command.js')).findTestCommand(cwd);

function seenFrom(cwd: string, directory: string, config: Config): Defaults {
  if (directory === cwd) return config;
  const { paths, ignore, baseline, command } = config;
  return {
    ...config,
    paths: paths && pathsBelow(cwd, directory, paths),
    ...(ignore && { ignore: { directory, patterns: ignore } }),
    baseline: baseline && relativePath(cwd, resolve(directory, baseline)),
    // The command of a whole workspace need not work in one of its packages.
    command: command && (findTestCommand(cwd) ?? command),
  };
}

/** The nearest config and the nearest baseline, with their paths starting from `cwd`. */
export function defaultsFor(cwd: string): Defaults {
  let defaults: Defaults | undefined;
  let baseline: string | undefined;
  for (const directory of directoriesOfProject(cwd)) {
    const config = defaults ? undefined : configIn(directory);
    // A folder that a config ignores, such as a sample project, is a project of its own.
    if (config && !wantedUnder(directory, config.ignore)(cwd, true)) break;
    defaults ??= config && seenFrom(cwd, directory, config);
    const stored = join(directory, DEFAULT_BASELINE);
    baseline ??= defaults?.baseline ?? (existsSync(stored) ? relativePath(cwd, stored) : undefined);
    if (defaults && baseline) break;
  }
  return { ...defaults, baseline };
}
