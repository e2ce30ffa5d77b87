import { InputError } from '../project/input-error.js';
import { findAncestor, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { styleOf } from './file-style.js';
import { insertAt, type Rewrite } from './rewrite.js';

const HOLDS_STATEMENTS = /^(?:Program|BlockStatement|StaticBlock|SwitchCase|ClassBody|TSModuleBlock)$/;

const TITLE = 'Mark the order as meant, with @ordered';

export const isMark = ({ title }: Pick<Rewrite, 'title'>): boolean => title === TITLE;

/** Puts `// @ordered: reason` above the statement that a node is in. */
export function markOrdered(module: SourceModule, node: Node, reason: string): Rewrite {
  const isStatement = (candidate: Node): boolean =>
    HOLDS_STATEMENTS.test(candidate.parent?.type ?? '') && !/Expression$|^Literal$|^Identifier$/.test(candidate.type);
  const statement = isStatement(node) ? node : (findAncestor(node, isStatement) ?? node);
  const { newline } = styleOf(module);
  const lineStart = (offset: number): number => module.lines.startOf(module.lines.at(offset).line);
  const before = module.text.slice(lineStart(statement.range[0]), statement.range[0]);
  const text = `@ordered: ${reason.replace(/\s+/g, ' ').replaceAll('*/', '* /')}`;
  // A comment such as `@ts-expect-error` speaks of the very next line, so ours goes above it.
  const above = module.comments.find(
    ({ value, range }) =>
      /@ts-|-next-line|-ignore/.test(value) &&
      range[1] <= statement.range[0] &&
      module.text.slice(range[1], statement.range[0]).trim() === '' &&
      module.text.slice(lineStart(range[0]), range[0]).trim() === '',
  );
  const edit =
    before.trim() === ''
      ? insertAt(lineStart(above?.range[0] ?? statement.range[0]), `${before}// ${text}${newline}`)
      : insertAt(statement.range[0], `/* ${text} */ `);
  return { title: TITLE, edits: [edit], needs: [] };
}

/** @throws {InputError} if no statement covers that line. */
export function nodeOnLine(module: SourceModule, line: number, column: number): Node {
  const start = module.lines.startOf(line) + column - 1;
  const offset = start + Math.max(module.text.slice(start).search(/\S/), 0);
  const types = [
    'CallExpression',
    'ForInStatement',
    'ForOfStatement',
    'VariableDeclaration',
    'ExpressionStatement',
    'ReturnStatement',
    'IfStatement',
    'PropertyDefinition',
    'MethodDefinition',
    'FunctionDeclaration',
    'ExportNamedDeclaration',
  ] as const;
  const covering = types
    .flatMap((type): readonly Node[] => module.index.all(type))
    .filter(({ range }) => range[0] <= offset && offset < range[1]);
  const [innermost] = covering.sort((a, b) => b.range[0] - a.range[0]);
  if (!innermost || module.lines.at(offset).line !== line) throw new InputError(`has no statement on line ${line}`);
  return innermost;
}
