import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { FailOn } from '../../project/config.js';
import { configFileIn, directoriesOfProject } from '../../project/config-file.js';
import { InputError } from '../../project/input-error.js';
import { isRepositoryTop, relativePath } from '../../project/paths.js';
import { entriesOf } from '../../report/baseline/compare.js';
import { DEFAULT_BASELINE, readBaseline } from '../../report/baseline/file.js';
import { isStatus } from '../../report/finding.js';
import { plural } from '../../report/text.js';
import { findTestCommand } from '../../shuffle/test-command.js';
import { withConfig, workingDirectory, type CheckOptions, type CommandOptions } from '../options.js';
import { create } from './files.js';
import { firstRun, type FirstRun } from './first-run.js';
import { setUpLinter } from './linters.js';
import { runCommandIn, setUpWorkflow } from './workflow.js';

export interface InitOptions extends Pick<
  CommandOptions,
  'cwd' | 'command' | 'signal' | 'onProgress' | 'onTests' | 'onWarning'
> {
  /** Run no tests, now or in the workflow. */
  lintOnly?: boolean | undefined;
}

const EVERY_RISK: readonly FailOn[] = ['unspecified', 'incidental'];

function policyOf(failOn: readonly FailOn[], { command }: FirstRun): string {
  const does = command ? 'The gate lints and shuffles the tests' : 'The gate only lints';
  if (failOn.includes('none')) return `${does}, and never fails on a finding.`;
  const statuses = failOn.filter(isStatus);
  const risks = failOn.filter((word) => !isStatus(word));
  const which = [risks.length === 1 ? risks : [], statuses].map((words) => words.join(' or ')).filter(Boolean);
  return `${does}, and fails on any ${[...which, 'finding'].join(' ')} that the baseline does not accept.`;
}

const listed = (words: readonly string[]): string => `[${words.map((word) => JSON.stringify(word)).join(', ')}]`;

const isFoundUnaided = (cwd: string, command: readonly string[]): boolean =>
  listed(command) === listed(withConfig<CheckOptions>({ cwd }).command ?? findTestCommand(cwd) ?? []);

function configOf(cwd: string, { command }: FirstRun): string {
  const commandField = command && !isFoundUnaided(cwd, command) ? `  "command": ${listed(command)},\n` : '';
  return `{\n${commandField}  "failOn": ${listed(EVERY_RISK)}\n}\n`;
}

/** Accepted ones count too, since a linter does not read the baseline. */
function hasLintFindings(cwd: string, { report }: FirstRun): boolean {
  const accepted = report?.baseline?.accepted ? readBaseline(cwd, report.baseline.file)!.entries : [];
  return [...accepted, ...entriesOf(report?.findings ?? [], [])].some(
    ({ rule, file }) => rule !== 'cause' && !file.startsWith('../'),
  );
}

function verdictOf({ report, trouble }: FirstRun, gate: string): string {
  if (trouble) return `The gate is not green yet, and \`${gate}\` exits 2: ${trouble}`;
  const { exitStatus, findings, summary } = report!;
  if (exitStatus !== 0)
    return `The gate is not green: \`${gate}\` has ${plural(findings.length, 'finding')} that the baseline does not accept. --update-baseline accepts them.`;
  const tests = summary.tests === undefined ? '' : ` and ${plural(summary.tests, 'test')}`;
  return `The gate is green: \`${gate}\` checked ${plural(summary.filesLinted ?? 0, 'file')}${tests}.`;
}

/**
 * Sets a project up with the linter's plugin, a config, a baseline of today's findings and a GitHub workflow. It runs
 * the gate once, tests included. Returns what it did, a sentence each.
 */
export async function init({ lintOnly = false, ...options }: InitOptions = {}): Promise<string[]> {
  const cwd = workingDirectory(options);
  if (!existsSync(join(cwd, 'package.json')))
    throw new InputError("there is no package.json here; run init in the project's root");
  if (lintOnly && options.command?.length) throw new InputError('--lint-only goes with no test command');
  const upwards = directoriesOfProject(cwd);
  // Outside a repository, nothing above the project is its own.
  const directories = isRepositoryTop(upwards.at(-1)!) ? upwards : [cwd];
  const config = directories.map(configFileIn).find(Boolean);
  const { baseline, failOn = EVERY_RISK } = withConfig<CheckOptions>(options);
  const baselineFile = baseline || DEFAULT_BASELINE;
  // A second init must not accept what has come up since the first.
  const accepts = !existsSync(resolve(cwd, baselineFile));

  const run = await firstRun(cwd, { ...options, updateBaseline: accepts }, !lintOnly);
  const start = runCommandIn(cwd);
  const isUnwritten = config && run.command && !isFoundUnaided(cwd, run.command);
  const gate = run.command ? start : `${start} lint`;
  const policy = policyOf(failOn, run);
  const accepted = accepts ? run.report?.baseline?.accepted : undefined;
  const whyNoTests = run.testTrouble
    ? `The tests are left out, since they could not be judged: ${run.testTrouble}`
    : 'No test command was found.';
  return [
    await setUpLinter(directories, hasLintFindings(cwd, run)),
    config
      ? `${relativePath(cwd, config)} is there already, and was left as it is.`
      : await create(cwd, 'orderproof.config.json', configOf(cwd, run)),
    Boolean(isUnwritten) && `Set "command" in it to ${listed(run.command!)}, with which the gate ran.`,
    accepted !== undefined &&
      `Wrote ${baselineFile}, which accepts ${accepted > 0 ? `today's ${plural(accepted, 'finding')}; --no-baseline shows them` : 'nothing, since nothing was found'}.`,
    await setUpWorkflow(directories, gate, policy),
    !run.command && !lintOnly && whyNoTests,
    !run.command && !lintOnly && `Once \`${start}\` can run the tests, take \`lint\` out of the job's last step.`,
    config ? policy : `${policy} To fail only on orders that can flake today, set "failOn" to ["unspecified"].`,
    verdictOf(run, gate),
  ].filter((sentence) => sentence !== false);
}
