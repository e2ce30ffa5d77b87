import { InputError } from '../project/input-error.js';
import { findAncestor, type Node } from '../syntax/ast.js';
import { isInTemplate } from '../syntax/components/component.js';
import type { SourceModule } from '../syntax/source-module.js';
import { styleOf } from './file-style.js';
import { insertAt, type Edit, type Rewrite } from './rewrite.js';

const HOLDS_STATEMENTS = /^(?:Program|BlockStatement|StaticBlock|SwitchCase|ClassBody|TSModuleBlock)$/;

const TITLE = 'Mark the order as meant, with @ordered';

export const isMark = ({ title }: Pick<Rewrite, 'title'>): boolean => title === TITLE;

function markInTemplate(module: SourceModule, node: Node, text: string): Edit {
  const { component, lines } = module;
  // Vue renders an HTML comment in tests, where it would change a snapshot or give the component a second root.
  if (component!.framework === 'vue') {
    const [start, end] = node.range;
    const { range } = component!.expressions.find((one) => one.range[1] >= start && one.range[0] <= end) ?? node;
    const first = range[0] + module.text.slice(...range).search(/\S/);
    return insertAt(
      first,
      `/* ${text
        .replace(/["']/g, '’')
        .replace(/\}(?=\})/g, '} ')
        .replaceAll(';', ',')} */ `,
    );
  }
  const isChild = ({ type, range }: Node): boolean =>
    /Statement$|Declaration$/.test(type) && component!.childStarts.has(range[0]);
  const [start] = (isChild(node) ? node : findAncestor(node, isChild)!).range;
  const before = module.text.slice(lines.startOf(lines.at(start).line), start);
  const gap = before.trim() === '' ? styleOf(module).newline + before : '';
  return insertAt(start, `<!-- ${text.replace(/-(?=-)/g, '- ')} -->${gap}`);
}

/** Puts `// @ordered: reason` above the statement that a node is in. */
export function markOrdered(module: SourceModule, node: Node, reason: string): Rewrite {
  const text = `@ordered: ${reason.replace(/\s+/g, ' ').replaceAll('*/', '* /')}`;
  if (isInTemplate(module.component, node.range[0]))
    return { title: TITLE, edits: [markInTemplate(module, node, text)], needs: [] };
  const isStatement = (candidate: Node): boolean =>
    HOLDS_STATEMENTS.test(candidate.parent?.type ?? '') && !/Expression$|^Literal$|^Identifier$/.test(candidate.type);
  const statement = isStatement(node) ? node : (findAncestor(node, isStatement) ?? node);
  const { newline } = styleOf(module);
  const lineStart = (offset: number): number => module.lines.startOf(module.lines.at(offset).line);
  const before = module.text.slice(lineStart(statement.range[0]), statement.range[0]);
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

/** A line of a template starts with markup, so its first expression from `offset` on is meant, and a loop's before others. */
function expressionOnLine(module: SourceModule, line: number, offset: number): Node | undefined {
  const { index, lines } = module;
  const isThere = ({ range }: Node): boolean => offset < range[1] && lines.at(range[0]).line === line;
  const isAt = ({ range }: Node): boolean => range[0] === offset;
  const all = [
    ...index.all('ForOfStatement').map(({ right }) => right),
    ...(['CallExpression', 'MemberExpression', 'BinaryExpression', 'ArrayPattern'] as const).flatMap(
      (type): readonly Node[] => index.all(type),
    ),
    ...index.all('SpreadElement').map(({ argument }) => argument),
  ].filter(isThere);
  return all.find(isAt) ?? all[0];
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
  const inTemplate = isInTemplate(module.component, offset) && expressionOnLine(module, line, offset);
  if (inTemplate) return inTemplate;
  const [innermost] = covering.sort((a, b) => b.range[0] - a.range[0]);
  if (!innermost || inTemplate === undefined || module.lines.at(offset).line !== line)
    throw new InputError(`has no statement on line ${line}`);
  return innermost;
}
