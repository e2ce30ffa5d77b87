import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from './input-error.js';
import { loadFresh } from './load-package.js';
import { readSource } from './encoding.js';
import { directoriesUpFrom, isRepositoryTop } from './paths.js';

const NAMES = ['js', 'mjs', 'cjs', 'json', 'ts', 'mts', 'cts'].map((extension) => `orderproof.config.${extension}`);

export function configFileIn(directory: string): string | undefined {
  const [file, another] = NAMES.map((name) => join(directory, name)).filter((path) => existsSync(path));
  if (another) throw new InputError(`${file} and ${another} are both config files; keep one`);
  return file;
}

export const isProjectTop = (directory: string): boolean =>
  dirname(directory) === directory || isRepositoryTop(directory);

/** A directory and those above it, up to the top of its repository. */
export function directoriesOfProject(directory: string): string[] {
  const all = directoriesUpFrom(directory);
  return all.slice(0, all.findIndex(isProjectTop) + 1);
}

const loaded = new Map<string, { changedAt: number; content: unknown }>();

/** What a config file holds, not yet validated. */
export function readConfigFile(file: string): unknown {
  if (file.endsWith('ts') && !(process.features as { typescript?: unknown }).typescript)
    throw new InputError(`${file} needs a Node that runs TypeScript; write it as orderproof.config.mjs instead`);
  try {
    const changedAt = statSync(file).mtimeMs;
    if (loaded.get(file)?.changedAt !== changedAt) {
      const exported = file.endsWith('.json') ? (JSON.parse(readSource(file).text) as unknown) : loadFresh(file);
      loaded.set(file, { changedAt, content: (exported as { default?: unknown } | null)?.default ?? exported });
    }
    return loaded.get(file)!.content;
  } catch (error) {
    // The parser of JSON quotes the lines around the fault.
    const why = file.endsWith('.json') ? messageOf(error).replace(/\s+/g, ' ') : messageOf(error).split('\n')[0];
    throw new InputError(`${file} cannot be loaded: ${why}`);
  }
}
