import type { Node } from '../../syntax/ast.js';
import { expressionAt, isInTemplate, type Range } from '../../syntax/components/component.js';
import { perModule, type Comment, type SourceModule } from '../../syntax/source-module.js';

const MARK = /^[\s*]*@ordered\b/m;

const MARKABLE = [
  'ExportNamedDeclaration',
  'ExportDefaultDeclaration',
  'VariableDeclaration',
  'FunctionDeclaration',
  'ClassDeclaration',
  'MethodDefinition',
  'PropertyDefinition',
  'Property',
  'ExpressionStatement',
  'ReturnStatement',
  'ThrowStatement',
  'IfStatement',
  'SwitchStatement',
  'SwitchCase',
  'TryStatement',
  'BlockStatement',
  'LabeledStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'WhileStatement',
  'DoWhileStatement',
  'VariableDeclarator',
  'CallExpression',
  'NewExpression',
  'ObjectExpression',
  'SpreadElement',
] as const;

/** The line that a comment speaks of: its own if it follows code, else that of the next code. */
function markedLine(module: SourceModule, comment: Comment): number {
  const { line } = module.lines.at(comment.range[0]);
  if (module.text.slice(module.lines.startOf(line), comment.range[0]).trim() !== '') return line;
  const gap = /(?:\s|\/\/.*|\/\*[^]*?\*\/|<!--[^]*?-->)*/y;
  gap.lastIndex = comment.range[1];
  gap.exec(module.text);
  return module.lines.at(gap.lastIndex).line;
}

/** The function that holds Svelte's markup starts where the first element does, and a mark there is not meant for it. */
const isWholeTemplate = ({ component, program }: SourceModule, node: Node): boolean =>
  component?.framework === 'svelte' &&
  isInTemplate(component, node.range[0]) &&
  (node.parent === program || (node.type === 'BlockStatement' && node.parent.parent?.parent?.parent === program));

const markedRanges = perModule((module): Range[] => {
  const marks = module.comments.filter((comment) => MARK.test(comment.value));
  if (marks.length === 0) return [];
  // In an expression of a template, a mark speaks of that expression alone.
  const expressionOf = ({ range }: Comment): Range | undefined => expressionAt(module.component, range[0])?.range;
  const lines = new Set(marks.filter((mark) => !expressionOf(mark)).map((mark) => markedLine(module, mark)));
  return MARKABLE.flatMap((type): readonly Node[] => module.index.all(type))
    .filter((node) => lines.has(module.lines.at(node.range[0]).line) && !isWholeTemplate(module, node))
    .map((node): Range => node.range)
    .concat(marks.map(expressionOf).filter((range) => range !== undefined));
});

export const isMarkedAt = (module: SourceModule, offset: number): boolean =>
  markedRanges(module).some(([start, end]) => start <= offset && offset < end);

/** Whether a node lies in a statement or declaration under `// @ordered: reason`. */
export const isMarkedOrdered = (module: SourceModule, node: Node): boolean => isMarkedAt(module, node.range[0]);
