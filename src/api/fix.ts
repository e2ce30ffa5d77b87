import { isTestCode } from '../analysis/fixed/test-code.js';
import { InputError } from '../analysis/input-error.js';
import { relativePath } from '../analysis/project/paths.js';
import { diffOf } from '../fix/diff.js';
import { EditedFile } from '../fix/edited-file.js';
import { applyRewrites, overlap } from '../fix/rewrites/apply.js';
import { proposeForTest } from '../fix/rewrites/propose.js';
import { isRewrite, refuse, type Rewrite } from '../fix/rewrites/rewrite.js';
import type { Fix, FixReport, LeftFinding } from '../report/fix-report.js';
import { Linter } from '../rules/linter.js';
import { workingDirectory, type CheckOptions } from './options.js';

export interface FixOptions extends CheckOptions {
  /** Default: `bag` where `orderproof` resolves from the test file, else `sort`. */
  style?: 'bag' | 'sort' | undefined;
  /** Change nothing, and return a diff. */
  dryRun?: boolean | undefined;
}

/** Repairs what can be repaired without weakening a test. */
export async function fix(options: FixOptions = {}): Promise<FixReport> {
  const cwd = workingDirectory(options);
  const linter = new Linter({ ...options, cwd });
  const fixes: Fix[] = [];
  const findings: LeftFinding[] = [];
  let diff = '';
  for (const file of linter.findFiles(options.paths?.length ? options.paths : ['.'])) {
    const linted = linter.lintFile(file);
    if (!linted) continue;
    const rewrites: Rewrite[] = [];
    const done: Fix[] = [];
    for (const { reliance, finding } of linted.results) {
      const proposal = isTestCode(linted.analysis.module, reliance.node)
        ? proposeForTest(linted.analysis, reliance, options.style)
        : refuse(reliance.advice);
      if (!isRewrite(proposal)) findings.push({ ...finding, reason: proposal.refused });
      else if (!rewrites.some((other) => overlap(other, proposal))) {
        rewrites.push(proposal);
        done.push({
          rule: finding.rule,
          file: finding.file,
          line: finding.line,
          column: finding.column,
          title: proposal.title,
          verified: false,
        });
      }
    }
    if (rewrites.length === 0) continue;
    const { module } = linted.analysis;
    const text = applyRewrites(module, rewrites);
    try {
      if (options.dryRun) diff += diffOf(relativePath(cwd, file), module.text, text);
      else new EditedFile(module).write(text);
      fixes.push(...done);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      linter.problems.push({ file: relativePath(cwd, file), message: error.message });
    }
  }
  return { version: 1, findings, problems: linter.problems, summary: {}, fixes, ...(options.dryRun && { diff }) };
}
