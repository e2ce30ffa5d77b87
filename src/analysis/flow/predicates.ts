import {
  asMethodCall,
  isEquality,
  isFunction,
  memberName,
  operandsOf,
  rootOf,
  soleResult,
  unwrap,
  type Node,
} from '../../syntax/ast.js';
import { declaredNames } from '../../syntax/bindings.js';
import type { SourceModule } from '../../syntax/source-module.js';

/** What many items have in common, so that comparing it selects a group and not one item. */
const SHARED_TRAIT = /^typeof\b|\b(?:extname|dirname|slice|charAt|substring|pop|at)\(|\.(?:ext|length|type|kind)$/;

/** `path.endsWith('app/package.json')` names one file, where `path.endsWith('.json')` or `'-test.js'` names a kind. */
function endsInName(module: SourceModule, test: Node, item: Node | undefined): boolean {
  const method = asMethodCall(test);
  const [ending] = method?.name === 'endsWith' ? method.call.arguments : [];
  if (!method || !ending || !module.bindings.isMentioned(item, method.receiver)) return false;
  return /['"`/\\}]\w[\w.-]*\.\w+['"`]\)?$/.test(module.textOf(ending));
}

/** `/^readme\.md$/i.test(name)` */
function matchesOneName(module: SourceModule, test: Node, item: Node | undefined): boolean {
  const method = asMethodCall(test);
  const pattern = method?.name === 'test' ? unwrap(method.receiver) : undefined;
  const isWhole =
    pattern?.type === 'Literal' && 'regex' in pattern && /^\^(?:[\w-]|\\\.)+\$$/.test(pattern.regex.pattern);
  return isWhole && module.bindings.isMentioned(item, test);
}

/** `order.lines.some((line) => line.id === id)` looks for the owner of one part. */
function ownsOnePart(module: SourceModule, test: Node, item: Node | undefined): boolean {
  const method = asMethodCall(test);
  const [callback] = /^(?:some|find)$/.test(method?.name ?? '') ? method!.call.arguments : [];
  const inner = isFunction(callback) ? soleResult(callback) : undefined;
  if (!inner || !isEquality(inner) || inner.operator.startsWith('!')) return false;
  const isId = (side: Node): boolean => side.type === 'MemberExpression' && /^_?id$/.test(memberName(side) ?? '');
  return [inner.left, inner.right].some(isId) && module.bindings.isMentioned(item, method!.receiver);
}

/**
 * How far a condition on a loop's item narrows the items down: to those equal to one value (`itself`), or to
 * those with a given property (`field`), which is how code looks something up.
 */
export function narrowingOf(module: SourceModule, test: Node, item: Node | undefined): 'itself' | 'field' | undefined {
  const names = declaredNames(item);
  const isItem = (node: Node): boolean => node.type === 'Identifier' && names.some(({ name }) => name === node.name);
  let narrowing: 'field' | undefined;
  for (const condition of operandsOf(test, '&&')) {
    if (
      endsInName(module, condition, item) ||
      matchesOneName(module, condition, item) ||
      ownsOnePart(module, condition, item)
    )
      narrowing = 'field';
    if (!isEquality(condition) || condition.operator.startsWith('!')) continue;
    const sides = [unwrap(condition.left), unwrap(condition.right)];
    const mentioning = sides.filter((side) => module.bindings.isMentioned(item, side));
    const [side] = mentioning;
    if (!side || mentioning.length > 1) continue;
    // In `[key, value]` only the key is unique.
    if (isItem(side) && names[0]?.name === (side as { name: string }).name && item?.type !== 'ObjectPattern')
      return 'itself';
    const root = rootOf(side);
    if (SHARED_TRAIT.test(module.textOf(side)) && !/\bbasename\(/.test(module.textOf(side))) continue;
    const isComposed = side.type === 'CallExpression' || side.type === 'TemplateLiteral';
    if (isComposed || (root.type === 'Identifier' && side.type !== 'BinaryExpression')) narrowing = 'field';
  }
  return narrowing;
}
