import { NAMESPACE } from '../../libraries/sources.js';
import { memberName, memberOn, stringOf, type Node } from '../../syntax/ast.js';
import { declaredNames } from '../../syntax/bindings.js';
import { exportName, memberOfName, moduleName } from '../../syntax/qualified-name.js';
import { perModule, type SourceModule } from '../../syntax/source-module.js';
import type { Frame } from './frame.js';
import { readSlot } from './history.js';
import { external, memberOf } from './members.js';
import { Slot } from './slots.js';
import { bounded, UNKNOWN, type Value } from './value.js';

type Export = { local: string } | { node: Node } | { specifier: string; name: string };

const esExports = perModule((module) => {
  const named = new Map<string, Export>();
  const stars: string[] = [];
  for (const statement of module.program.body) {
    if (statement.type === 'ExportAllDeclaration') {
      const specifier = statement.source.value;
      if (statement.exported) named.set(exportName(statement.exported), { specifier, name: '*' });
      else stars.push(specifier);
    } else if (statement.type === 'ExportDefaultDeclaration') {
      named.set('default', { node: statement.declaration });
    } else if (statement.type === 'ExportNamedDeclaration') {
      const { declaration, source } = statement;
      const declares = declaration?.type === 'FunctionDeclaration' || declaration?.type === 'ClassDeclaration';
      for (const { name } of declaredNames(declares ? declaration.id : declaration)) named.set(name, { local: name });
      for (const { local, exported } of statement.specifiers) {
        const name = exportName(local);
        named.set(exportName(exported), source ? { specifier: source.value, name } : { local: name });
      }
    }
  }
  return named.size > 0 || stars.length > 0 ? { named, stars } : undefined;
});

const commonJsExports = perModule((module) => {
  const globals = (name: string): Node[] => module.index.named(name).filter((id) => !module.bindings.resolve(id));
  const viaModule = globals('module').flatMap((id) => {
    const member = memberOn(id);
    return member && memberName(member) === 'exports' ? member : [];
  });
  // `exports = …` only rebinds a local name, and `module.exports = exports = …` is already counted.
  const viaAlias = globals('exports').filter((id) => memberOn(id));
  return new Slot([...viaModule, ...viaAlias], module.program);
});

export const mockedSpecifiers = perModule((module) => {
  const mocks = module.callsNamed(['mock', 'doMock']);
  return new Set(
    mocks.map(({ arguments: [path] }) => stringOf(path?.type === 'ImportExpression' ? path.source : path)),
  );
});

function load({ flow, module }: Frame, specifier: string): Frame | undefined {
  const loaded: SourceModule | undefined = flow.surroundings.load?.(specifier, module.file);
  return loaded && !mockedSpecifiers(module).has(specifier) ? flow.frameOf(loaded) : undefined;
}

function wholeExport(target: Frame): Value {
  const assignment = target.module.program.body.find((statement) => statement.type === 'TSExportAssignment');
  if (assignment) return target.valueOf(assignment.expression);
  return readSlot(target, commonJsExports(target.module), () => UNKNOWN);
}

function exported(target: Frame, name: string, visited = new Set<Frame>()): Value | undefined {
  const table = esExports(target.module);
  if (!table) return name === 'default' ? wholeExport(target) : memberOf(wholeExport(target), name);
  const entry = table.named.get(name);
  if (entry && 'node' in entry) return target.valueOf(entry.node);
  if (entry && 'specifier' in entry) return importedValue(target, entry.specifier, entry.name);
  const binding = entry && target.module.bindings.topLevel(entry.local);
  if (entry) return binding ? target.flow.finalValue(target, binding) : UNKNOWN;
  visited.add(target);
  for (const specifier of name === 'default' ? [] : table.stars) {
    const next = load(target, specifier);
    const value = next && !visited.has(next) ? exported(next, name, visited) : undefined;
    if (value && value !== UNKNOWN) return value;
  }
  return undefined;
}

/** An export of a module. `*` is its namespace. */
export function importedValue(frame: Frame, specifier: string, name: string): Value {
  const { imports } = frame.flow.frameOf(frame.module);
  const key = `${name} ${specifier}`;
  if (!imports.has(key)) {
    imports.set(key, UNKNOWN);
    imports.set(key, lookUpImport(frame, specifier, name));
  }
  return imports.get(key)!;
}

function lookUpImport(frame: Frame, specifier: string, name: string): Value {
  return bounded(() => {
    const target = load(frame, specifier);
    if (name !== '*')
      return target ? (exported(target, name) ?? UNKNOWN) : external(memberOfName(moduleName(specifier), name));
    if (!target) return { ...external(moduleName(specifier)), ambient: NAMESPACE };
    const member = (key: string): Value => importedValue(frame, specifier, key);
    return { kind: 'object', ambient: NAMESPACE, identity: target.module.program, member };
  });
}

/** What `import()` gives. */
export const importedModule = (frame: Frame, specifier: string | undefined): Value =>
  specifier === undefined ? UNKNOWN : importedValue(frame, specifier, '*');

/** What `require()` gives. */
export function requiredModule(frame: Frame, specifier: string): Value {
  const target = load(frame, specifier);
  return importedValue(frame, specifier, target && esExports(target.module) ? '*' : 'default');
}
