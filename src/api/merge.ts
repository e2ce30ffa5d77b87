import { resolve } from 'node:path';
import { InputError, messageOf } from '../project/input-error.js';
import { readSource } from '../project/encoding.js';
import { combine, type Evidence } from '../report/evidence.js';
import type { Report } from '../report/finding.js';
import { judge } from './gate.js';
import { withConfig, workingDirectory, type GateOptions } from './options.js';

export interface MergeOptions extends Omit<GateOptions, 'shard'> {
  /** The JSON reports of all shards of one run. */
  reports: readonly string[];
}

type Shard = NonNullable<Report['shard']> & { evidence: Evidence; path: string };

function readShard(cwd: string, path: string): Shard {
  let report: Partial<Report> | null;
  try {
    report = JSON.parse(readSource(resolve(cwd, path)).text) as Partial<Report> | null;
  } catch (error) {
    throw new InputError(`${path} ${error instanceof InputError ? error.message : `is no JSON: ${messageOf(error)}`}`);
  }
  const evidence = report?.shard?.evidence as Partial<Evidence> | undefined;
  const lists = ['statics', 'causes', 'lintedFiles', 'lintedPaths', 'tests', 'modes', 'problems'] as const;
  const isWhole = lists.every((name) => Array.isArray(evidence?.[name])) && evidence?.summary;
  if (report?.version !== 1 || !isWhole) throw new InputError(`${path} is not the JSON report of a run with --shard`);
  return { ...report.shard!, evidence: evidence as Evidence, path };
}

function mergeShards(shards: readonly Shard[]): Evidence {
  const [first] = shards;
  if (!first) throw new InputError('name the JSON reports of the shards');
  const kindOf = ({ total, evidence: { summary, modes, scope } }: Shard): string =>
    JSON.stringify([total, summary.seed, modes, scope]);
  const stranger = shards.find((shard) => kindOf(shard) !== kindOf(first));
  if (stranger)
    throw new InputError(
      `${first.path} and ${stranger.path} are from different runs: the command, its flags, the source files and the number of shards must agree`,
    );
  for (let index = 1; index <= first.total; index++) {
    const copies = shards.filter((shard) => shard.index === index);
    if (copies.length !== 1)
      throw new InputError(`shard ${index}/${first.total} is ${copies.length === 0 ? 'missing' : 'given twice'}`);
  }
  const evidence = combine(shards.toSorted((a, b) => a.index - b.index).map((shard) => shard.evidence));
  const { seed, filesChanged } = evidence.summary;
  if (seed !== undefined && filesChanged === undefined && evidence.tests.length === 0 && !evidence.summary.partial)
    throw new InputError('no shard ran a test');
  return evidence;
}

/** Joins the reports of all shards into the report that one run would have given. */
export const merge = (given: MergeOptions): Promise<Report> =>
  judge(withConfig(given), (options) =>
    mergeShards(options.reports.map((path) => readShard(workingDirectory(options), path))),
  );
