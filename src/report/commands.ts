// Commands for a person to type.
import { installedCommand } from '../project/packages.js';
import { relativePath } from '../project/paths.js';
import { COMMAND_FILE } from '../version.js';

/** A list, a splat, the end of a script's parameters, and a parameter that it cuts in two. */
const MEANS_MORE_TO_POWERSHELL = /,|^@|^--$|^-[^-].*[.:]/;

export function shellWord(word: string, platform = process.platform): string {
  // zsh expands a word that starts with `=`.
  if (/^(?!=)[\w@+=:,./-]+$/.test(word) && !(platform === 'win32' && MEANS_MORE_TO_POWERSHELL.test(word))) return word;
  return platform === 'win32'
    ? `"${word.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + quote + quote)}"`
    : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** `npx` would fetch a package that is not installed, so without a local one the command names this very copy. */
export const ownCommand = (cwd: string): string[] => installedCommand(cwd) ?? ['node', relativePath(cwd, COMMAND_FILE)];

export interface Settling {
  way: 'relax' | 'sort' | 'mark' | 'accept';
  title: string;
  text: string;
}

/** The commands that settle the cause at `origin`, as the keys of `review` do. */
export function commandsFor(command: string, origin: string): Settling[] {
  const place = shellWord(origin.startsWith('-') ? `./${origin}` : origin);
  return [
    { way: 'relax', title: 'Relax the tests', text: `${command} fix --relax ${place}` },
    { way: 'sort', title: 'Sort at the origin', text: `${command} fix --sort ${place}` },
    { way: 'mark', title: 'Mark as meant', text: `${command} mark ${place} --reason "why"` },
    { way: 'accept', title: 'Accept into the baseline', text: `${command} review --accept ${place}` },
  ];
}
