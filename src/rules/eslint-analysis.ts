import type { Rule, SourceCode } from 'eslint';
import { FileAnalysis } from '../analysis/checks/check.js';
import { Project } from '../analysis/project/project.js';
import type { TSESTree } from '../analysis/syntax/ast.js';
import { SourceModule, type Comment } from '../analysis/syntax/source-module.js';

const project = new Project();
const analyses = new WeakMap<SourceCode, FileAnalysis>();

/** The analysis of the file that ESLint is on, over ESLint's own syntax tree. */
export function analysisOf({ sourceCode, filename }: Rule.RuleContext): FileAnalysis {
  let analysis = analyses.get(sourceCode);
  if (!analysis) {
    const program = sourceCode.ast as unknown as TSESTree.Program;
    const module = new SourceModule(filename, sourceCode.text, program, sourceCode.getAllComments() as Comment[]);
    analyses.set(sourceCode, (analysis = new FileAnalysis(module, { load: project.loaderFor(module) })));
  }
  return analysis;
}
