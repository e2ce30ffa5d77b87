import { dirname, resolve } from 'node:path';
import { SettingsFinder } from '../project/config.js';
import { relativePath } from '../project/paths.js';
import { NO_EVIDENCE, type Evidence } from '../report/evidence.js';
import { unreadQueriesField, type Report } from '../report/finding.js';
import { firstFew } from '../report/unread.js';
import { defaultCacheIn, LintCache, requireCacheOrNothing } from '../lint/cache.js';
import type { FileResult, LinterOptions } from '../lint/linter.js';
import { judge } from './gate.js';
import { withNotes } from './notes.js';
import { withConfig, workingDirectory, type LintOptions } from './options.js';
import { digestOfFiles, selectFiles } from './selection.js';

/** The analysis is most of the package's code, and a run that the cache answers in full never loads it. */
async function lintAfresh(
  files: readonly string[],
  options: LinterOptions,
  onProgress: LintOptions['onProgress'],
): Promise<FileResult[]> {
  if (files.length === 0) return [];
  const { Linter } = module.require('../lint/linter.js') as typeof import('../lint/linter.js');
  const { lintAll, threadsFor } = module.require('../lint/pool.js') as typeof import('../lint/pool.js');
  const linter = new Linter(options);
  if (options.types) linter.typed.include(files);
  return lintAll(linter, files, threadsFor(options, files), (taken) =>
    onProgress?.(`Linting: ${taken} of ${files.length} files`),
  );
}

export async function lintEvidence(options: LintOptions): Promise<Evidence> {
  const cwd = workingDirectory(options);
  const { strict = false, settings, types, shard, cacheFile = defaultCacheIn(cwd), onProgress } = options;
  // What the type checker reads is not traced, so its answers cannot be cached.
  const isCached = options.cache && !types;
  const { filesChanged, ...selection } = selectFiles(options);
  const files = selection.files.filter((_, index) => !shard || index % shard.total === shard.index - 1);
  if (isCached && options.cacheFile) requireCacheOrNothing(resolve(cwd, cacheFile), cacheFile);
  const cache = isCached ? new LintCache(resolve(cwd, cacheFile), cwd) : undefined;
  const configured = new SettingsFinder();
  const optionsOf = (file: string): string =>
    JSON.stringify([
      strict,
      Object.entries({ ...configured.of(dirname(file)), ...settings }).sort(([a], [b]) => (a < b ? -1 : 1)),
    ]);
  const results = new Map(files.map((file) => [file, cache?.get(file, optionsOf(file))]));
  const stale = files.filter((file) => !results.get(file));
  const fresh = await lintAfresh(stale, { cwd, strict, settings, types, tracesInputs: isCached }, onProgress);
  for (const [index, result] of fresh.entries()) {
    results.set(stale[index]!, result);
    if (!result.problem) cache?.set(stale[index]!, optionsOf(stale[index]!), result);
  }
  const unsaved = cache?.save();
  if (unsaved) options.onWarning?.(`the cache ${cacheFile} cannot be written (${unsaved})`);
  const unread = files.filter((file) => results.get(file)?.hasUnreadTemplate).map((file) => relativePath(cwd, file));
  if (unread.length > 0)
    options.onWarning?.(`only the scripts are checked where a template is not HTML: ${firstFew(unread)}`);
  const lintedFiles = files.filter((file) => !results.get(file)?.problem).map((file) => relativePath(cwd, file));
  const evidence: Evidence = {
    ...NO_EVIDENCE,
    statics: files.flatMap((file) => results.get(file)?.findings ?? []),
    lintedFiles,
    lintedPaths: options.changed
      ? []
      : (options.paths?.length ? options.paths : ['.']).map((path) => relativePath(cwd, resolve(cwd, path))),
    modes: (['strict', 'types'] as const).filter((mode) => options[mode]),
    // Shards take every nth file, so with another list they would leave some out.
    scope: shard ? digestOfFiles(cwd, selection.files) : '',
    problems: [...selection.problems, ...files.flatMap((file) => results.get(file)?.problem ?? [])],
    summary: {
      filesLinted: lintedFiles.length,
      ...(filesChanged !== undefined && { filesChanged }),
      ...unreadQueriesField(files.flatMap((file) => results.get(file)?.unreadQueries ?? [])),
    },
  };
  // Paths in which nothing could be read must not pass for clean ones.
  return lintedFiles.length > 0 || options.changed || shard ? withNotes(evidence, options) : evidence;
}

/** Finds reliance on order in the source alone. */
export const lint = (options: LintOptions = {}): Promise<Report> => judge(withConfig(options), lintEvidence);
