import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { InputError } from './input-error.js';
import { lazyPackage } from './load-package.js';
import { isSourceFile } from './extensions.js';
import { directoriesUpFrom, isRepositoryTop, relativePath } from './paths.js';
import { isYarnsOwn } from './plug-n-play.js';

const tinyglobby = lazyPackage<typeof import('tinyglobby')>('tinyglobby');

const NEVER_ENTERED = /^(?:node_modules|\..*)$/;

/** These hold code too, so passing over them in silence would look like a clean result. */
const NOT_READ = /\.(?:marko|coffee|g[jt]s)$/;
/** Prose and type declarations, in which no order arises. */
const NO_CODE = /\.(?:mdx?|markdown|mdoc|svx|rst|adoc|txt|d\.[cm]?ts)$/;
/** Emacs's locks and macOS's resource forks take the name of the file that they belong to. */
const LITTER = /^\.[#_]/;

const skipped = (path: string): FoundFiles['unreadable'][number] => ({
  path,
  reason: `skipped: orderproof does not read ${extname(path) || 'such'} files (list them under "ignore" in its config)`,
});

/** The `.gitignore` files that apply to a directory, outermost first. */
type IgnoreStack = readonly { directory: string; rules: Ignore }[];

function withRulesOf(directory: string, stack: IgnoreStack): IgnoreStack {
  const file = join(directory, '.gitignore');
  return existsSync(file) ? [...stack, { directory, rules: ignore().add(readFileSync(file, 'utf8')) }] : stack;
}

function rulesAbove(directory: string): IgnoreStack {
  const upwards = directoriesUpFrom(directory);
  const top = upwards.findIndex(isRepositoryTop);
  const stack = upwards.slice(1, top + 1).reduceRight<IgnoreStack>((rules, parent) => withRulesOf(parent, rules), []);
  // A directory that was asked for by name is wanted, even if it is ignored.
  return isIgnored(stack, directory, true) ? [] : stack;
}

function isIgnored(stack: IgnoreStack, path: string, isDirectory: boolean): boolean {
  return stack.reduce((verdict, { directory, rules }) => {
    const { ignored, unignored } = rules.test(relativePath(directory, path) + (isDirectory ? '/' : ''));
    return ignored || (verdict && !unignored);
  }, false);
}

/** Patterns in the syntax of `.gitignore`. They start from the working directory, unless they name another. */
export type Ignored = readonly string[] | { directory: string; patterns: readonly string[] };

/** Whether the patterns leave a path over. */
export function wantedUnder(cwd: string, ignored: Ignored = []): (path: string, isDirectory?: boolean) => boolean {
  const { directory, patterns } = 'patterns' in ignored ? ignored : { directory: cwd, patterns: ignored };
  // macOS may store an accent apart from its letter, where a keyboard types them as one.
  const rules = ignore({ allowRelativePaths: true }).add(patterns.map((pattern) => pattern.normalize()));
  return (path, isDirectory) =>
    patterns.length === 0 ||
    path === directory ||
    !rules.ignores(relativePath(directory, path).normalize() + (isDirectory ? '/' : ''));
}

export interface FoundFiles {
  /** Real, absolute and sorted. */
  files: string[];
  unreadable: { path: string; reason: string }[];
}

/** The source files under the given files, directories and glob patterns, less what git ignores. */
export function findSourceFiles(cwd: string, paths: readonly string[], ignored: Ignored = []): FoundFiles {
  const files = new Set<string>();
  const unreadable: FoundFiles['unreadable'] = [];
  const entered = new Set<string>();

  const walk = (directory: string, above: IgnoreStack): void => {
    if (entered.has(directory)) return;
    entered.add(directory);
    const stack = withRulesOf(directory, above);
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      const path = join(directory, entry.name);
      if (NEVER_ENTERED.test(entry.name) && (!isSourceFile(path) || LITTER.test(entry.name))) continue;
      try {
        const isLink = entry.isSymbolicLink();
        const target = isLink ? statSync(path) : entry;
        const isDirectory = target.isDirectory();
        const holdsCode = target.isFile() && (isSourceFile(path) || NOT_READ.test(path));
        if (!(isDirectory || holdsCode) || isIgnored(stack, path, isDirectory)) continue;
        const real = isLink ? realpathSync(path) : path;
        if (isDirectory) walk(real, isLink ? rulesAbove(real) : stack);
        else if (isSourceFile(path)) files.add(real);
        else unreadable.push(skipped(path));
      } catch (error) {
        const isOfNoInterest = entry.isSymbolicLink() && (!isSourceFile(path) || isIgnored(stack, path, false));
        if (!isOfNoInterest)
          unreadable.push({ path, reason: `cannot be read (${(error as NodeJS.ErrnoException).code})` });
      }
    }
  };

  for (const given of paths) {
    const path = resolve(cwd, given);
    if (!existsSync(path)) {
      const { globSync, isDynamicPattern } = tinyglobby();
      const matches = isDynamicPattern(given)
        ? globSync(given, { cwd, absolute: true, ignore: ['**/node_modules/**'] })
        : [];
      if (matches.length === 0) throw new InputError(`no such file or directory: ${given}`);
      const kept = matches.filter(
        (match) =>
          (isSourceFile(match) || NOT_READ.test(match)) &&
          !isIgnored(withRulesOf(dirname(match), rulesAbove(dirname(match))), match, false),
      );
      for (const match of kept) {
        if (isSourceFile(match)) files.add(realpathSync(match));
        else unreadable.push(skipped(match));
      }
    } else if (statSync(path).isDirectory()) walk(realpathSync(path), rulesAbove(realpathSync(path)));
    else if (isSourceFile(path)) files.add(realpathSync(path));
    else if (!NO_CODE.test(path)) unreadable.push(skipped(path));
  }
  const isWanted = wantedUnder(cwd, ignored);
  return {
    files: [...files].filter((file) => isWanted(file) && !isYarnsOwn(file)).sort(),
    unreadable: unreadable.filter(({ path }) => isWanted(path)),
  };
}
