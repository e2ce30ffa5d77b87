import { keyName, stringOf, unwrap, type Node } from '../syntax/ast.js';
import { holds, type Component } from '../syntax/components/component.js';
import { exportName, requiredSpecifier } from '../syntax/qualified-name.js';
import type { SourceModule } from '../syntax/source-module.js';
import { styleOf } from './file-style.js';
import { insertAt, type Edit, type Need } from './rewrite.js';

export const MATCHERS = 'orderproof/matchers';
export const HASH = 'orderproof/hash';

interface NamedImport {
  node: Node;
  imported: string | undefined;
  local: string | undefined;
}

/** What the file takes by name from a module, by `import` or by `require`. */
function namedImports(module: SourceModule, from: string): NamedImport[] {
  return module.program.body.flatMap((statement): NamedImport[] => {
    if (statement.type === 'ImportDeclaration' && statement.source.value === from && statement.importKind !== 'type') {
      const named = statement.specifiers.filter((node) => node.type === 'ImportSpecifier');
      return named.map((node) => ({ node, imported: exportName(node.imported), local: node.local.name }));
    }
    if (statement.type !== 'VariableDeclaration') return [];
    return statement.declarations.flatMap(({ id, init }) => {
      if (id.type !== 'ObjectPattern' || init?.type !== 'CallExpression' || requiredSpecifier(init) !== from) return [];
      const named = id.properties.filter((node) => node.type === 'Property');
      return named.map((node) => ({
        node,
        imported: keyName(node),
        local: node.value.type === 'Identifier' ? node.value.name : undefined,
      }));
    });
  });
}

/** A name that no scope of the file declares or uses. */
export function freeName(module: SourceModule, wanted: string): string {
  let name = wanted;
  for (let suffix = 2; module.index.named(name).length > 0; suffix++) name = `${wanted}${suffix}`;
  return name;
}

/** What to call an export in this file: its name in an existing import that nothing shadows, or else a free one. */
export function localName(module: SourceModule, from: string, name: string): string {
  const existing = namedImports(module, from).find(({ imported, local }) => {
    const binding = local === undefined ? undefined : module.bindings.topLevel(local);
    return (
      imported === name && binding && module.index.named(local!).every((id) => module.bindings.resolve(id) === binding)
    );
  });
  if (existing?.local) return existing.local;
  return module.index.named(name).length === 0
    ? name
    : freeName(module, `unordered${name[0]!.toUpperCase()}${name.slice(1)}`);
}

function isImport(module: SourceModule, statement: Node): boolean {
  if (statement.type === 'ImportDeclaration' || statement.type === 'TSImportEqualsDeclaration') return true;
  if (statement.type === 'ExpressionStatement' && stringOf(statement.expression) !== undefined) return true;
  if (statement.type !== 'VariableDeclaration' || styleOf(module).usesImport) return false;
  return statement.declarations.some(({ init }) => init && /^require\(/.test(module.textOf(unwrap(init))));
}

/** In the first script that the template can see, or else in the first. */
function insertInScript(module: SourceModule, { scripts }: Component, lines: readonly string[]): Edit {
  const { newline } = styleOf(module);
  const { range } = scripts.find(({ isSeenByTemplate }) => isSeenByTemplate) ?? scripts[0]!;
  const statements = module.program.body.filter((statement) => holds(range, statement.range[0]));
  const last = statements.findLast(({ type }) => type === 'ImportDeclaration');
  const indent = /^[ \t]*(?=\S)/m.exec(module.text.slice(...range))?.[0] ?? '';
  const text = lines.join(newline).replace(/^(?=.)/gm, indent);
  return last
    ? insertAt(last.range[1], newline + text)
    : insertAt(range[0], newline + text.replace(/^\r?\n/, '') + newline);
}

/** Puts lines after the imports that the file starts with, or else after its opening comments. */
export function insertAtTop(module: SourceModule, lines: readonly string[]): Edit {
  const { newline } = styleOf(module);
  if (module.component) return insertInScript(module, module.component, lines);
  const { body } = module.program;
  const firstOther = body.findIndex((statement) => !isImport(module, statement));
  const last = body[(firstOther < 0 ? body.length : firstOther) - 1];
  if (last) {
    const trailing = /[ \t]*(?:\/\/.*)?(?=\r?\n|$)/y;
    trailing.lastIndex = last.range[1];
    const isAlone = trailing.test(module.text);
    return isAlone
      ? insertAt(trailing.lastIndex, newline + lines.join(newline))
      : insertAt(last.range[1], newline + lines.join(newline) + newline);
  }
  // A docblock such as `@jest-environment` must stay first. A comment about the first statement stays with it.
  const opening = module.comments.filter((comment) => comment.range[1] <= (body[0]?.range[0] ?? 0));
  const header = opening.findLast(
    ({ value, range }) =>
      /@(?:jest|vitest|flow|ts-(?:no)?check|file|license)|eslint(?!-disable-next)|^\/ <ref/.test(value) ||
      /^[ \t]*\r?\n\s*\n/.test(module.text.slice(range[1], range[1] + 80)),
  );
  const end = header?.range[1] ?? /^#!.*/.exec(module.text)?.[0].length;
  return end === undefined
    ? insertAt(0, lines.join(newline) + newline + newline)
    : insertAt(end, newline + lines.join(newline));
}

/** The edits that bring in what a set of rewrites needs, merged into existing imports where there are any. */
export function editsForNeeds(module: SourceModule, needs: readonly Need[]): Edit[] {
  const { quote, semicolon, usesImport, braceSpace, newline } = styleOf(module);
  const edits: Edit[] = [];
  const lines: string[] = [];
  const imports = needs.filter((need) => 'from' in need);
  for (const from of [...new Set(imports.map((need) => need.from))].sort()) {
    const existing = namedImports(module, from);
    const wanted = [...new Set(imports.filter((need) => need.from === from).map((need) => need.name))].sort();
    const added = wanted
      .map((name) => ({ name, local: localName(module, from, name) }))
      .filter(({ local }) => !existing.some((entry) => entry.local === local));
    const last = existing.at(-1)?.node;
    const renames = (last ? last.type === 'ImportSpecifier' : usesImport) ? ' as ' : ': ';
    const list = added.map(({ name, local }) => (name === local ? name : name + renames + local)).join(', ');
    const braced = `{${braceSpace}${list}${braceSpace}}`;
    const source = quote + from + quote;
    if (added.length > 0 && last) edits.push(insertAt(last.range[1], `, ${list}`));
    else if (added.length > 0)
      lines.push((usesImport ? `import ${braced} from ${source}` : `const ${braced} = require(${source})`) + semicolon);
  }
  const helpers = new Map(needs.flatMap((need) => ('helper' in need ? [[need.helper, need.source] as const] : [])));
  for (const name of [...helpers.keys()].sort()) lines.push(newline + helpers.get(name)!);
  return lines.length > 0 ? [...edits, insertAtTop(module, lines)] : edits;
}
