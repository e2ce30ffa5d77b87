// What `review` works from. It is a cache: only the build that wrote it need read it.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Choice } from '../../fix/choices.js';
import { filesNamedBy } from '../../fix/known-causes.js';
import { replaceFile } from '../../hash/replace-file.js';
import { formatPlace } from '../../order.js';
import { tryDigest } from '../../project/encoding.js';
import { InputError } from '../../project/input-error.js';
import { cacheFolderOf, userCacheFolder } from '../../project/packages.js';
import { directoriesUpFrom, relativePath } from '../../project/paths.js';
import { pnpRootOf } from '../../project/plug-n-play.js';
import { compareWithBaseline, missingEntries } from '../../report/baseline/compare.js';
import { entriesByOrigin } from '../../report/causes.js';
import type { BaselineEntry, Finding, Mode } from '../../report/finding.js';
import { VERSION } from '../../version.js';
import type { CheckOptions } from '../options.js';

/** A cause that the baseline did not accept. */
export interface OpenCause {
  findings: Finding[];
  /** What the baseline needs in order to accept it. */
  entries: BaselineEntry[];
  isAccepted?: boolean;
  /** The edit that was decided on, and is not made yet. */
  choice?: Choice | undefined;
  /** The edits that were made or tried, and why they left this. */
  tried?: { ways: Choice['way'][]; reason: string };
  /** Another edit has changed the line of its origin. */
  isOutdated?: boolean;
}

const KEPT_OPTIONS = [
  'command',
  'paths',
  'seed',
  'runs',
  'order',
  'only',
  'includeDeps',
  'coarseClock',
  'timeout',
  'budget',
  'repeats',
  'strict',
  'types',
  'baseline',
  'failOn',
] as const;

export interface LastRun {
  version: string;
  options: Pick<CheckOptions, (typeof KEPT_OPTIONS)[number]>;
  modes: Mode[];
  problemCount: number;
  causes: OpenCause[];
  /** Of each file that a cause names; null if it could not be read. */
  digests: Record<string, string | null>;
}

/** In a cache folder that git ignores. A project that has none gets none. */
function lastRunFile(cwd: string): string {
  const holder = pnpRootOf(cwd) ? cwd : directoriesUpFrom(cwd).find((above) => existsSync(join(above, 'node_modules')));
  const folder = holder ? cacheFolderOf(holder) : userCacheFolder();
  const name = createHash('sha256')
    .update(holder ? relative(holder, cwd) : cwd)
    .digest('hex');
  return join(folder, `last-run-${name.slice(0, 12)}.json`);
}

export const filesOf = (cwd: string, findings: readonly Finding[]): string[] =>
  [...filesNamedBy(cwd, findings)]
    .filter((file) => file !== cwd)
    .map((file) => relativePath(cwd, file))
    .sort();

export const digestNow = (cwd: string, file: string): string | null => tryDigest(resolve(cwd, file)) ?? null;

/** What a baseline leaves of these findings, the most urgent first. */
export function openCauses(
  cwd: string,
  findings: readonly Finding[],
  baseline: readonly BaselineEntry[],
  modes: readonly Mode[],
): OpenCause[] {
  const missing = missingEntries(findings, baseline, cwd, modes);
  return entriesByOrigin(compareWithBaseline(findings, baseline, cwd).fresh).map((entry) => ({
    findings: entry.findings,
    entries: missing.get(formatPlace(entry.cause.origin)) ?? [],
  }));
}

/** None if there is none, or it is damaged or another version's. */
export function readLastRun(cwd: string): LastRun | undefined {
  try {
    const run = JSON.parse(readFileSync(lastRunFile(cwd), 'utf8')) as LastRun;
    const isWhole = run.options && run.digests && run.causes.every(({ findings }) => findings[0]?.origin);
    return run.version === VERSION && isWhole ? run : undefined;
  } catch {
    return undefined;
  }
}

export function writeLastRun(cwd: string, run: LastRun): void {
  const file = lastRunFile(cwd);
  try {
    if (run.causes.length === 0) return rmSync(file, { force: true });
    mkdirSync(dirname(file), { recursive: true });
    replaceFile(file, JSON.stringify(run));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (run.causes.length > 0) throw new InputError(`${file}, which \`review\` needs, cannot be written (${code})`);
  }
}

/** Keeps a run in place of the one before, with the decisions that still wait for the same causes. */
export function keepRun(
  cwd: string,
  given: CheckOptions,
  run: Pick<LastRun, 'causes' | 'modes' | 'problemCount'>,
): void {
  const keyOf = ({ findings: [first] }: OpenCause): string => `${formatPlace(first!.origin)} ${first!.fingerprint}`;
  const earlier = run.causes.length > 0 ? readLastRun(cwd) : undefined;
  const waiting = new Map(earlier?.causes.map((cause) => [keyOf(cause), cause.choice]));
  const files = filesOf(
    cwd,
    run.causes.flatMap(({ findings }) => findings),
  );
  try {
    writeLastRun(cwd, {
      ...run,
      version: VERSION,
      options: Object.fromEntries(KEPT_OPTIONS.map((name) => [name, given[name]])),
      causes: run.causes.map((cause) => ({ ...cause, choice: waiting.get(keyOf(cause)) })),
      digests: Object.fromEntries(files.map((file) => [file, digestNow(cwd, file)])),
    });
  } catch (error) {
    given.onWarning?.((error as Error).message);
  }
}
