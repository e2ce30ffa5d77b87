import { dirname, resolve } from 'node:path';
import type { Rule, SourceCode } from 'eslint';
import { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import type { Surroundings } from '../analysis/flow/frame.js';
import { SettingsFinder } from '../project/config.js';
import { isComponent } from '../project/extensions.js';
import { InputError } from '../project/input-error.js';
import { installedMajor } from '../project/installed-version.js';
import { parseModule } from '../syntax/parse.js';
import { Project } from '../syntax/project.js';
import { kindOfType, type CompilerChecker, type CompilerType } from '../analysis/types/type-kinds.js';
import { validateSettings, type Settings } from '../project/settings.js';
import type { Node, TSESTree } from '../syntax/ast.js';
import { SourceModule, type Comment } from '../syntax/source-module.js';

const project = new Project();
const analyses = new WeakMap<SourceCode, FileAnalysis>();
let settingsFinder = new SettingsFinder();
const linted = new Set<string>();
let lastLintedAt = 0;

const IDLE_MILLISECONDS = 1000;

/** One ESLint run sees each file once, without pause. Anything else is an editor, where files come and go. */
function forgetIfStale(file: string): void {
  if (linted.has(file) || Date.now() - lastLintedAt > IDLE_MILLISECONDS) {
    project.resolver.forget();
    settingsFinder = new SettingsFinder();
    linted.clear();
  }
  linted.add(file);
  lastLintedAt = Date.now();
}

function settingsFor(file: string, fromEslint: unknown): Settings {
  return { ...settingsFinder.of(dirname(file)), ...validateSettings(fromEslint, 'settings.orderproof') };
}

interface TypeServices {
  program?: { getTypeChecker(): CompilerChecker } | null;
  getTypeAtLocation(node: Node): CompilerType;
}

/** typescript-eslint's type information, where it is on. It covers only the file being linted. */
function typesOf(sourceCode: SourceCode, current: SourceModule): Surroundings['kindOf'] {
  const services = sourceCode.parserServices as TypeServices | undefined;
  const program = services?.program;
  if (!program || current.component) return undefined;
  return (module, node) =>
    module === current ? kindOfType(program.getTypeChecker(), services.getTypeAtLocation(node)) : undefined;
}

/** What the parsers for Vue, Svelte and Astro offer. Without one, as in oxlint, the text is that of one script. */
const COMPONENT_SERVICES = ['defineTemplateBodyVisitor', 'isSvelte', 'isAstro'];

/** Each framework's parser has a tree of its own for templates, so a component is parsed as the command parses it. */
function componentIn(file: string, { text, parserServices }: SourceCode): SourceModule | undefined {
  if (!isComponent(file) || !COMPONENT_SERVICES.some((name) => name in Object(parserServices))) return undefined;
  try {
    return parseModule(file, text);
  } catch (error) {
    // The framework's parser reports what is wrong with a template, and the scripts can still be linted.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The analysis of the file that ESLint is on, over ESLint's own syntax tree. All rules share it. */
export function analysisOf({ sourceCode, filename, cwd, settings }: Rule.RuleContext): FileAnalysis {
  let analysis = analyses.get(sourceCode);
  if (!analysis) {
    const file = resolve(cwd, filename);
    forgetIfStale(file);
    const program = sourceCode.ast as unknown as TSESTree.Program;
    const module =
      componentIn(file, sourceCode) ??
      new SourceModule(file, sourceCode.text, program, sourceCode.getAllComments() as Comment[]);
    const surroundings = {
      root: cwd,
      settings: settingsFor(file, settings['orderproof']),
      load: project.loaderFor(module),
      majorOf: installedMajor,
      kindOf: typesOf(sourceCode, module),
    };
    analyses.set(sourceCode, (analysis = new FileAnalysis(module, surroundings)));
  }
  return analysis;
}
