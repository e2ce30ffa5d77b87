// Baselines store these, so the same code must get the same fingerprint in every release.
import { createHash } from 'node:crypto';
import { titlesAround } from '../analysis/fixed/test-titles.js';
import type { Place } from '../order.js';
import { consumerOf, enclosingFunction, keyName, type Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 12);

const NUMBER = /(?<![\w$.])(?:0[box][\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?![\w$])/gi;
const REGEX_FLAGS = /(?<=\/)[dgimsuvy]{2,}\b/g;
const JSX_SPACE = /\{["'] ["']\}/g;
const LEADING_BAR = /(?<=(?:[:=<(,]|\bas|\bsatisfies)\s*)\|/g;

/** The code without what a formatter may change: comments, spacing, punctuation, and how literals are spelled. */
function essence(module: SourceModule, { range: [start, end] }: Node): string {
  const comments = module.comments.filter(({ range }) => start <= range[0] && range[1] <= end);
  const pieces = [...comments, { range: [end, end] }].map(({ range }, index) =>
    module.text.slice(comments[index - 1]?.range[1] ?? start, range[0]),
  );
  return pieces
    .join('')
    .replace(NUMBER, (number) => String(Number(number)))
    .replace(REGEX_FLAGS, (flags) => [...flags].sort().join(''))
    .replace(JSX_SPACE, '')
    .replace(LEADING_BAR, '')
    .replace(/[\s'"`\\(),;]/g, '');
}

function functionName(node: Node): string | undefined {
  for (let fn = enclosingFunction(node); fn; fn = enclosingFunction(fn)) {
    const holder = consumerOf(fn);
    if (fn.id) return fn.id.name;
    if (holder.type === 'VariableDeclarator' && holder.id.type === 'Identifier') return holder.id.name;
    if (holder.type === 'MethodDefinition' || holder.type === 'Property' || holder.type === 'PropertyDefinition')
      return keyName(holder);
  }
  return undefined;
}

/** `code:context`. The code names a finding across moves and reformatting; the context tells twins apart. */
export const fingerprintOf = (module: SourceModule, node: Node): string =>
  `${digest(essence(module, node))}:${digest(titlesAround(module, node).join('\n') || (functionName(node) ?? '')).slice(0, 6)}`;

/** The same for an origin, of which only the place is known. */
export function fingerprintAt(module: SourceModule | undefined, { line, column }: Place): string {
  if (!module) return `${digest('')}:`;
  const offset = module.lines.startOf(line) + column - 1;
  const name = /^[\p{ID_Continue}$]+/u.exec(module.text.slice(offset, offset + 200))?.[0] ?? '';
  const starting = [
    ...(['CallExpression', 'MemberExpression', 'NewExpression', 'AwaitExpression', 'ArrayPattern'] as const).flatMap(
      (type): readonly Node[] => module.index.all(type),
    ),
    ...module.index.named(name),
  ].filter(({ range }) => range[0] === offset);
  // The innermost call keeps its fingerprint when the chain after it changes. Of a test, only the title counts.
  const calls = starting.filter((node) => node.type === 'CallExpression');
  const node = calls.at(-1) ?? starting[0];
  const [title, body] = node?.type === 'CallExpression' ? node.arguments : [];
  return node ? fingerprintOf(module, title && body && title.type === 'Literal' ? title : node) : `${digest('')}:`;
}
