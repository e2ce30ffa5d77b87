import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

/** A path as reports show it: relative, with `/` on every system. */
export const relativePath = (from: string, file: string): string => relative(from, file).replaceAll(sep, '/');

/** A directory and each one above it, nearest first. */
export function directoriesUpFrom(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [directory] : [directory, ...directoriesUpFrom(parent)];
}

/** Whether a path is the directory itself, or lies in it. */
export const isWithin = (directory: string, path: string): boolean => join(path, sep).startsWith(join(directory, sep));

export const isRepositoryTop = (directory: string): boolean => existsSync(join(directory, '.git'));

const PROGRAM_ENDINGS = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];

/** The file that a shell would start, given these folders as its `PATH`. */
export const findProgram = (name: string, folders: readonly string[]): string | undefined =>
  folders
    .flatMap((folder) => PROGRAM_ENDINGS.map((ending) => join(folder, name + ending)))
    .find((file) => existsSync(file));
