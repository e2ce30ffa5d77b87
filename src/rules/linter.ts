import { FileAnalysis, messageOfReliance, type Reliance } from '../analysis/checks/check.js';
import { CHECKS } from '../analysis/checks/index.js';
import type { RuleName } from '../analysis/checks/rule-names.js';
import { InputError } from '../analysis/input-error.js';
import { gradeOf, type Place } from '../analysis/order.js';
import { loadConfig } from '../analysis/project/config.js';
import { findSourceFiles } from '../analysis/project/files.js';
import { relativePath } from '../analysis/project/paths.js';
import { Project } from '../analysis/project/project.js';
import { TypedProject } from '../analysis/project/typed-project.js';
import { validateSettings, type Settings } from '../analysis/settings.js';
import type { SourceModule } from '../analysis/syntax/source-module.js';
import type { Finding, Problem } from '../report/finding.js';
import { isDisabled } from './disable-comments.js';

export interface LinterOptions {
  cwd: string;
  strict?: boolean | undefined;
  settings?: Settings | undefined;
  types?: boolean | undefined;
}

export interface LintedFile {
  analysis: FileAnalysis;
  results: { rule: RuleName; reliance: Reliance; finding: Finding }[];
}

/** Runs the rules without ESLint. */
export class Linter {
  readonly project = new Project();
  readonly problems: Problem[] = [];

  readonly typed = new TypedProject();
  private readonly settings: Settings;

  constructor(private readonly options: LinterOptions) {
    this.settings = { ...loadConfig(options.cwd).settings, ...validateSettings(options.settings, 'settings') };
  }

  /** @throws {InputError} for a path that does not exist, and if there is nothing to lint. */
  findFiles(paths: readonly string[]): string[] {
    const { cwd } = this.options;
    const { files, unreadable } = findSourceFiles(cwd, paths);
    if (files.length + unreadable.length === 0)
      throw new InputError(`no JavaScript or TypeScript files in ${paths.join(', ')}`);
    this.problems.push(...unreadable.map(({ path, reason }) => ({ file: relativePath(cwd, path), message: reason })));
    if (this.options.types) this.typed.include(files);
    return files;
  }

  /** A file that cannot be read or parsed becomes a problem, and the rest go on. */
  lintFile(file: string): LintedFile | undefined {
    try {
      return this.lintModule(this.project.open(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.push({ file: relativePath(this.options.cwd, file), message: error.message });
      return undefined;
    }
  }

  lintModule(module: SourceModule): LintedFile {
    const { cwd, strict = false, types } = this.options;
    const analysis = new FileAnalysis(module, {
      settings: this.settings,
      load: this.project.loaderFor(module),
      kindOf: types ? this.typed.kindOf : undefined,
    });
    const shown = (place: Place): Place => ({ ...place, file: relativePath(cwd, place.file) });
    const results = CHECKS.flatMap((check) =>
      analysis
        .run(check, strict)
        .filter(({ node }) => !isDisabled(module, check.name, node))
        .map((reliance) => {
          const { node, order } = reliance;
          const finding: Finding = {
            rule: check.name,
            risk: gradeOf(order.source),
            status: 'static',
            ...shown(module.placeOf(node)),
            origin: shown(order.module.placeOf(order.node)),
            source: order.source.label,
            message: messageOfReliance(reliance),
            tests: [],
          };
          return { rule: check.name, reliance, finding };
        }),
    );
    return { analysis, results };
  }
}
