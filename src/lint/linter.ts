import { dirname } from 'node:path';
import { FileAnalysis, messageOfReliance, type Reliance } from '../analysis/reliance/file-analysis.js';
import { evidenceAtOrigin, evidenceInTest, type Evidence } from '../analysis/meant/index.js';
import { RULES } from '../rules/index.js';
import type { Rule } from '../rules/rule.js';
import { InputError } from '../project/input-error.js';
import { gradeOf, type Place } from '../order.js';
import { SettingsFinder } from '../project/config.js';
import { relativePath } from '../project/paths.js';
import { majorFinder, Project, type ImportTrace } from '../syntax/project.js';
import { TypedProject } from '../analysis/types/typed-project.js';
import type { Settings } from '../project/settings.js';
import type { SourceModule } from '../syntax/source-module.js';
import type { Finding, Problem, RuleName } from '../report/finding.js';
import { fingerprintOf } from '../report/fingerprint.js';
import { meantField } from '../report/signs.js';
import { isDisabled } from './disable-comments.js';

export interface LinterOptions {
  cwd: string;
  strict?: boolean | undefined;
  settings?: Settings | undefined;
  types?: boolean | undefined;
  /** Note what each result was worked out from, as a cache needs. */
  tracesInputs?: boolean | undefined;
  /** Files may change between one look and the next. */
  expectsEdits?: boolean | undefined;
}

export interface LintedFile {
  analysis: FileAnalysis;
  results: { rule: Rule<RuleName>; reliance: Reliance; finding: Finding }[];
}

/** The outcome for one file as plain data, for a worker to send and a cache to keep. */
export interface FileResult {
  findings: Finding[];
  problem?: Problem;
  unreadQueries?: Place[];
  hasUnreadTemplate?: boolean;
  /** What it was worked out from. */
  inputs: {
    texts: [path: string, digest: string][];
    imports: [specifier: string, importer: string, target: string | null][];
    majors: [name: string, importer: string, major: number | null][];
  };
}

/** Each with the signs that its order is meant. */
function weighedFindings({ analysis, results }: LintedFile, cwd: string): Finding[] {
  const atOrigins = new Map<object, Evidence[]>();
  return results.map(({ finding, reliance: { node, order } }) => {
    if (!atOrigins.has(order.node)) atOrigins.set(order.node, evidenceAtOrigin(analysis.frame, order));
    const assertion = analysis.assertions.get(node);
    const inTest = assertion ? evidenceInTest(analysis, assertion) : [];
    return { ...finding, ...meantField(cwd, atOrigins.get(order.node)!, inTest) };
  });
}

/** Runs the rules without ESLint. */
export class Linter {
  readonly project: Project;
  readonly typed = new TypedProject();
  private readonly settings = new SettingsFinder();

  constructor(readonly options: LinterOptions) {
    this.project = new Project(options.expectsEdits ?? false);
  }

  /** A file that cannot be read or parsed becomes a problem, so that the rest go on. */
  resultFor(file: string): FileResult {
    const shown = (path: string): string => relativePath(this.options.cwd, path);
    const trace: ImportTrace = { imports: new Map(), digests: new Map(), majors: new Map() };
    let linted: LintedFile;
    try {
      const module = this.project.openOnce(file);
      linted = this.lintModule(module, this.options.tracesInputs ? trace : undefined);
    } catch (error) {
      // A bad config file spoils every file alike, so that ends the run. A fault of ours in one file must not.
      if (error instanceof InputError && this.project.tryOpen(file)) throw error;
      const message =
        error instanceof InputError
          ? error.message
          : error instanceof RangeError
            ? 'nests too deeply to be analysed'
            : `could not be analysed, please report this: ${String(error)}`;
      return {
        findings: [],
        problem: { file: shown(file), message },
        inputs: { texts: [[shown(file), '']], imports: [], majors: [] },
      };
    }
    const texts = [...trace.digests].map(([path, digest]): [string, string] => [shown(path), digest]);
    const imports = [...trace.imports.values()].map(
      ([specifier, importer, target]): FileResult['inputs']['imports'][number] => [
        specifier,
        shown(importer),
        target === undefined ? null : shown(target),
      ],
    );
    const majors = [...trace.majors.values()].map(([name, importer, major]): FileResult['inputs']['majors'][number] => [
      name,
      shown(importer),
      major ?? null,
    ]);
    const unreadQueries = [...linted.analysis.frame.flow.unreadQueries].map(([node, module]) => ({
      ...module.placeOf(node),
      file: shown(module.file),
    }));
    return {
      findings: weighedFindings(linted, this.options.cwd),
      unreadQueries,
      ...(linted.analysis.module.component?.unreadTemplate && { hasUnreadTemplate: true }),
      inputs: { texts, imports, majors },
    };
  }

  /** None for a file that cannot be read or parsed. */
  lintFile(file: string): LintedFile | undefined {
    const module = this.project.tryOpen(file);
    return module && this.lintModule(module);
  }

  settingsFor(file: string): Settings {
    return { ...this.settings.of(dirname(file)), ...this.options.settings };
  }

  private lintModule(module: SourceModule, trace?: ImportTrace): LintedFile {
    const { cwd, strict = false, types } = this.options;
    const analysis = new FileAnalysis(module, {
      root: cwd,
      settings: this.settingsFor(module.file),
      load: this.project.loaderFor(module, trace),
      majorOf: majorFinder(trace),
      kindOf: types ? this.typed.kindOf : undefined,
    });
    const shown = (place: Place): Place => ({ ...place, file: relativePath(cwd, place.file) });
    const results = RULES.flatMap((rule: Rule<RuleName>) =>
      analysis
        .run(rule, strict)
        .filter(({ node }) => !isDisabled(module, rule.name, node))
        .map((reliance) => {
          const { node, order } = reliance;
          const finding: Finding = {
            rule: rule.name,
            risk: gradeOf(order.source),
            status: 'static',
            ...shown(module.placeOf(node)),
            origin: shown(order.module.placeOf(order.node)),
            source: order.source.label,
            message: messageOfReliance(reliance),
            tests: [],
            fingerprint: fingerprintOf(module, node),
          };
          return { rule, reliance, finding };
        }),
    );
    return { analysis, results };
  }
}
