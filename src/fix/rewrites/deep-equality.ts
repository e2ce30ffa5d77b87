import type { Assertion } from '../../analysis/assertions/recognise.js';
import { rootOf, unwrap } from '../../analysis/syntax/ast.js';
import { qualifiedName } from '../../analysis/syntax/qualified-name.js';
import type { SourceModule } from '../../analysis/syntax/source-module.js';
import { replace, type Edit } from './rewrite.js';

/** The strict deep equality of the library that an assertion comes from. */
export function deepEqualityOf(module: SourceModule, { style, call }: Assertion): string {
  if (style !== 'assert') return style === 'jest' ? 'toEqual' : 'eql';
  const name = qualifiedName(module, call.callee) ?? '';
  const root = rootOf(call.callee);
  if (
    /^assert(?:\/strict)?:/.test(name) ||
    (root.type === 'Identifier' && module.textOf(call.callee).startsWith(`${root.name}.assert.`))
  )
    return 'deepStrictEqual';
  return /['"]tap['"]/.test(module.text) ? 'strictSame' : 'deepEqual';
}

/** Makes an assertion on text compare deeply. None if its function is called by a name of its own. */
export function toDeepEquality(module: SourceModule, assertion: Assertion): Edit[] | undefined {
  const callee = unwrap(assertion.call.callee);
  if (assertion.comparison === 'equal') return [];
  return callee.type === 'MemberExpression' && !callee.computed
    ? [replace(callee.property, deepEqualityOf(module, assertion))]
    : undefined;
}
