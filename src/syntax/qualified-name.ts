import { calleeName, keyName, memberName, stringOf, unwrap, type Call, type Node, type TSESTree } from './ast.js';
import type { Binding } from './bindings.js';
import type { SourceModule } from './source-module.js';

/*
 * A qualified name says what an expression is, whatever alias it goes by. Globals are written as in source
 * (`Object.keys`). Anything imported starts with its module and a colon (`fs:promises.readdir`, `fast-glob:`).
 */

const MAX_ALIAS_HOPS = 8;
/** What TypeScript, Babel and esbuild put around a `require` that was an `import`. */
const INTEROP_HELPERS = /^(?:__import(?:Default|Star)|_interopRequire(?:Default|Wildcard)|__toESM)$/;

export function moduleName(specifier: string): string {
  const name = specifier.replace(/^node:/, '');
  return name === 'fs/promises' ? 'fs:promises' : `${name}:`;
}

export function memberOfName(owner: string, member: string): string {
  if (owner === 'globalThis' || owner === 'global' || owner === 'window') return member;
  if (owner === 'fs:promises' && member === 'default') return owner;
  if (!owner.endsWith(':')) return `${owner}.${member}`;
  if (owner === 'process:' && member !== 'default') return `process.${member}`;
  return member === 'default' ? owner : owner + member;
}

export const exportName = (node: TSESTree.Identifier | TSESTree.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;

/** The module and export behind an import binding. `*` stands for the namespace. */
export function importOf({ declaration }: Binding): { specifier: string; name: string } | undefined {
  switch (declaration.type) {
    case 'ImportSpecifier':
      return { specifier: stringOf(declaration.parent.source) ?? '', name: exportName(declaration.imported) };
    case 'ImportDefaultSpecifier':
      return { specifier: declaration.parent.source.value, name: 'default' };
    case 'ImportNamespaceSpecifier':
      return { specifier: declaration.parent.source.value, name: '*' };
    case 'TSImportEqualsDeclaration':
      return declaration.moduleReference.type === 'TSExternalModuleReference'
        ? { specifier: declaration.moduleReference.expression.value, name: 'default' }
        : undefined;
    default:
      return undefined;
  }
}

export const requiredSpecifier = ({ callee, arguments: [specifier] }: Call): string | undefined =>
  callee.type === 'Identifier' && callee.name === 'require' ? stringOf(specifier) : undefined;

/** Follows imports and constant aliases within one file. Cheap enough to ask of every call. */
export function qualifiedName(module: SourceModule, wrapped: Node, hops = 0): string | undefined {
  if (hops > MAX_ALIAS_HOPS) return undefined;
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'Identifier': {
      const binding = module.bindings.resolve(node);
      return binding ? nameOfBinding(module, binding, hops + 1) : node.name;
    }
    case 'MemberExpression': {
      const member = memberName(node);
      const owner = member === undefined ? undefined : qualifiedName(module, node.object, hops + 1);
      return owner && member && memberOfName(owner, member);
    }
    case 'AwaitExpression':
      return qualifiedName(module, node.argument, hops + 1);
    case 'SequenceExpression':
      return qualifiedName(module, node.expressions.at(-1)!, hops + 1);
    case 'ImportExpression':
    case 'CallExpression': {
      const specifier = node.type === 'CallExpression' ? requiredSpecifier(node) : stringOf(node.source);
      if (specifier !== undefined) return moduleName(specifier);
      const [target] = node.type === 'CallExpression' ? node.arguments : [];
      const passesOn =
        target &&
        (INTEROP_HELPERS.test(calleeName(node as Call) ?? '') ||
          qualifiedName(module, (node as Call).callee, hops + 1) === 'util:promisify');
      return passesOn ? qualifiedName(module, target, hops + 1) : undefined;
    }
    default:
      return undefined;
  }
}

function nameOfBinding(module: SourceModule, binding: Binding, hops: number): string | undefined {
  const imported = importOf(binding);
  if (imported) {
    const owner = moduleName(imported.specifier);
    return imported.name === '*' ? owner : memberOfName(owner, imported.name);
  }
  const { declaration } = binding;
  if (declaration.type !== 'VariableDeclarator' || !declaration.init) return undefined;
  const name = nameOfTarget(binding.id, qualifiedName(module, declaration.init, hops));
  return name && !module.bindings.isReassigned(binding) ? name : undefined;
}

function nameOfTarget(target: Node, initial: string | undefined): string | undefined {
  const parent = target.parent;
  if (initial === undefined || parent?.type === 'VariableDeclarator') return initial;
  if (parent?.type !== 'Property') return undefined;
  const owner = nameOfTarget(parent.parent, initial);
  const member = keyName(parent);
  return owner && member && memberOfName(owner, member);
}
