import { createReport, type Report } from '../report/finding.js';
import { Linter } from '../rules/linter.js';
import { workingDirectory, type LintOptions } from './options.js';

/** Finds reliance on order in the source alone. */
export async function lint(options: LintOptions = {}): Promise<Report> {
  const linter = new Linter({ ...options, cwd: workingDirectory(options) });
  const files = linter.findFiles(options.paths?.length ? options.paths : ['.']);
  const linted = files.flatMap((file, index) => {
    options.onProgress?.(`Linting: ${index + 1} of ${files.length} files`);
    const results = linter.lintFile(file)?.results;
    return results ? [results.map(({ finding }) => finding)] : [];
  });
  return createReport(linted.flat(), linter.problems, { filesLinted: linted.length });
}
