import { contains, findAncestor, isFunction, type Identifier, type Node, type TSESTree } from './ast.js';
import { append } from '../multimap.js';
import { nodesWithin, type TreeIndex } from './tree-index.js';

export interface Binding {
  /** The name where it is first declared. */
  id: Identifier;
  /** A declarator, a function (for its name or a parameter), a class, an import specifier or a catch clause. */
  declaration: Node;
  isParameter: boolean;
  scope: Node;
  /** Kept for `Bindings.isReassigned`. */
  knownReassigned?: boolean;
}

interface Declarations {
  scopes: Map<Node, Binding>;
  /** Most names are declared once, and then need no search. */
  only: Binding | undefined;
}

const BLOCK_SCOPES = new Set<string>([
  'BlockStatement',
  'SwitchStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
]);

const isVarScope = (node: Node): boolean =>
  isFunction(node) || node.type === 'Program' || node.type === 'StaticBlock' || node.type === 'TSModuleBlock';
const isScope = (node: Node): boolean => BLOCK_SCOPES.has(node.type) || isVarScope(node);

/** The pattern, or the lone name, that `id` is a target in. */
export function patternRoot(id: Node): Node {
  let node = id;
  for (let { parent } = node; parent && hasTarget(parent, node); { parent } = parent) node = parent;
  return node;
}

function hasTarget(parent: Node, child: Node): boolean {
  switch (parent.type) {
    case 'ArrayPattern':
    case 'ObjectPattern':
    case 'RestElement':
    case 'TSParameterProperty':
      return true;
    case 'AssignmentPattern':
      return parent.left === child;
    case 'Property':
      return parent.value === child && parent.parent.type === 'ObjectPattern';
    default:
      return false;
  }
}

function declaredBy(id: Identifier): Binding | undefined {
  const root = patternRoot(id);
  const declaration = root.parent;
  if (!declaration) return undefined;
  const binding = (scope: Node | undefined, isParameter = false): Binding | undefined =>
    scope && { id, declaration, isParameter, scope };
  switch (declaration.type) {
    case 'VariableDeclarator':
      if (declaration.id !== root) return undefined;
      return binding(findAncestor(declaration, declaration.parent.kind === 'var' ? isVarScope : isScope));
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      if ((declaration.params as Node[]).includes(root)) return binding(declaration, true);
      if (declaration.id !== root) return undefined;
      return binding(declaration.type === 'FunctionExpression' ? declaration : findAncestor(declaration, isScope));
    case 'ClassExpression':
      return declaration.id === root ? binding(declaration) : undefined;
    case 'CatchClause':
      return binding(declaration);
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSImportEqualsDeclaration':
      return declaration.id === root ? binding(findAncestor(declaration, isScope)) : undefined;
    case 'ImportSpecifier':
    case 'ImportDefaultSpecifier':
    case 'ImportNamespaceSpecifier':
      return binding(findAncestor(declaration, isScope));
    default:
      return undefined;
  }
}

/**
 * Resolves names to declarations, one name at a time and only when asked. A full scope analysis costs more than
 * parsing, and the checks ask about few names.
 */
export class Bindings {
  private readonly declarationsByName = new Map<string, Declarations>();
  private readonly usesByName = new Map<string, Map<Binding | undefined, Identifier[]>>();

  constructor(private readonly index: TreeIndex) {}

  /** The declaration that a name refers to; none for a global. */
  resolve(id: Identifier): Binding | undefined {
    const { only, scopes } = this.declarationsOf(id.name);
    if (only) return only.scope.type === 'Program' || contains(only.scope, id) ? only : undefined;
    if (scopes.size === 0) return undefined;
    for (let node: Node | undefined = id.parent; node; node = node.parent) {
      const binding = scopes.get(node);
      if (binding) return binding;
    }
    return undefined;
  }

  /** Every mention of a binding other than its declaration, in source order. */
  uses(binding: Binding): readonly Identifier[] {
    const { name } = binding.id;
    let uses = this.usesByName.get(name);
    if (!uses) {
      uses = new Map();
      for (const id of this.index.named(name)) {
        const owner = this.resolve(id);
        if (owner?.id !== id) append(uses, owner, id);
      }
      this.usesByName.set(name, uses);
    }
    return uses.get(binding) ?? [];
  }

  /** The mentions of whatever a pattern or parameter declares. */
  usesOf(pattern: Node | null | undefined): readonly Identifier[] {
    return declaredNames(pattern).flatMap((id) => {
      const binding = this.resolve(id);
      return binding ? this.uses(binding) : [];
    });
  }

  isMentioned(pattern: Node | null | undefined, within: Node): boolean {
    return declaredNames(pattern).some((id) => {
      const binding = this.resolve(id);
      return binding !== undefined && nodesWithin(this.uses(binding), within).length > 0;
    });
  }

  topLevel(name: string): Binding | undefined {
    for (const binding of this.declarationsOf(name).scopes.values())
      if (binding.scope.type === 'Program') return binding;
    return undefined;
  }

  /** The initialiser of a variable that is never assigned again. */
  constantValue(node: Node): Node | undefined {
    const binding = node.type === 'Identifier' ? this.resolve(node) : undefined;
    const declarator = binding?.declaration;
    if (!binding || declarator?.type !== 'VariableDeclarator' || declarator.id !== binding.id) return undefined;
    return this.isReassigned(binding) ? undefined : (declarator.init ?? undefined);
  }

  isReassigned(binding: Binding): boolean {
    const { declaration } = binding;
    if (declaration.type === 'VariableDeclarator' && declaration.parent.kind === 'const') return false;
    return (binding.knownReassigned ??= this.uses(binding).some((use) => assignmentTo(use) !== undefined));
  }

  private declarationsOf(name: string): Declarations {
    let declarations = this.declarationsByName.get(name);
    if (!declarations) {
      const scopes = new Map<Node, Binding>();
      let last: Binding | undefined;
      for (const id of this.index.named(name)) {
        // Most mentions are of these two kinds.
        const { type } = id.parent;
        const binding = type === 'MemberExpression' || type === 'CallExpression' ? undefined : declaredBy(id);
        if (binding && !scopes.has(binding.scope)) scopes.set(binding.scope, (last = binding));
      }
      this.declarationsByName.set(name, (declarations = { scopes, only: scopes.size === 1 ? last : undefined }));
    }
    return declarations;
  }
}

type Assignment =
  TSESTree.AssignmentExpression | TSESTree.VariableDeclarator | TSESTree.ForInStatement | TSESTree.ForOfStatement;

/** What writes to `target`, directly or through a pattern. */
export function assignmentTo(target: Node): Assignment | undefined {
  const root = patternRoot(target);
  const parent = root.parent;
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === root ? parent : undefined;
    case 'VariableDeclarator':
      return parent.id === root ? parent : undefined;
    default:
      return undefined;
  }
}

export function declaredNames(pattern: Node | null | undefined): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'VariableDeclaration':
      return pattern.declarations.flatMap((declarator) => declaredNames(declarator.id));
    case 'ArrayPattern':
      return pattern.elements.flatMap(declaredNames);
    case 'ObjectPattern':
      return pattern.properties.flatMap(declaredNames);
    case 'Property':
      return declaredNames(pattern.value);
    case 'AssignmentPattern':
      return declaredNames(pattern.left);
    case 'RestElement':
      return declaredNames(pattern.argument);
    default:
      return [];
  }
}
