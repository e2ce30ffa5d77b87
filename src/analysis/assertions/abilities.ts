import { installedManifest } from '../../project/packages.js';
import {
  ASSERTION_LIBRARIES,
  TEST_CONTEXTS,
  type Abilities,
  type AssertionLibrary,
  type Syntax,
} from '../../libraries/assertion-libraries.js';
import { unwrap, type Node } from '../../syntax/ast.js';
import { qualifiedName } from '../../syntax/qualified-name.js';
import { perPart, type SourceModule } from '../../syntax/source-module.js';
import type { Assertion } from './recognise.js';
import { declaredIn, majorVersionOf, specifiersIn, surroundingsOf, valuesOfGlobal } from './surroundings.js';

/** The libraries that an assertion may come from. `undefined` stands for one that we do not know. */
type Candidates = (AssertionLibrary | undefined)[];

const loads = (specifier: string, { modules }: AssertionLibrary): boolean =>
  modules.some((name) => `${specifier.replace(/^node:/, '')}/`.startsWith(`${name}/`));

const isExportOf = (name: string, library: AssertionLibrary): boolean =>
  name.includes(':') && loads(name.slice(0, name.lastIndexOf(':')), library);

/** The libraries that a project depends on or tells its runner to load. */
function inProject(module: SourceModule, libraries: readonly AssertionLibrary[]): AssertionLibrary[] {
  const { manifests, configured } = surroundingsOf(module);
  const declared = declaredIn(manifests);
  const isLoaded = (name: string): boolean => [...configured].some((word) => `${word}/`.startsWith(`${name}/`));
  const named = libraries.filter(({ providers }) => providers.some((name) => declared.has(name) || isLoaded(name)));
  // Beside declared packages, one that is merely installed is somebody else's dependency.
  if (named.length > 0 || declared.size > 0) return named;
  return libraries.filter(({ providers }) => providers.some((name) => installedManifest(module.file, name)));
}

function behindGlobal(module: SourceModule, name: string, libraries: readonly AssertionLibrary[]): Candidates {
  const stored = surroundingsOf(module).setUp.flatMap((file) => valuesOfGlobal(file, name));
  const candidates = stored.flatMap((value): Candidates => {
    const found = libraries.filter((library) => isExportOf(value, library));
    // A known library with another syntax serves other tests.
    return found.length > 0 || ASSERTION_LIBRARIES.some((library) => isExportOf(value, library)) ? found : [undefined];
  });
  return [...candidates, ...inProject(module, libraries)];
}

/** Any file of the run can put `should` on every object, and the last to do so wins. */
function behindShould(module: SourceModule, libraries: readonly AssertionLibrary[]): Candidates {
  const { setUp } = surroundingsOf(module);
  const definesItsOwn = setUp.some(({ text }) => /Object\.prototype(?:\.should\s*=|,\s*['"`]should['"`])/.test(text));
  const specifiers = setUp.flatMap(specifiersIn);
  const loaded = libraries.filter((library) => specifiers.some((specifier) => loads(specifier, library)));
  return definesItsOwn ? [undefined] : [...loaded, ...inProject(module, libraries)];
}

/** `t` comes from the runner that the file imports. A helper imports none, and gets it from one of the project's. */
function behindTestContext(module: SourceModule, callee: Node): Candidates {
  if (/^\w+\.assert\./.test(module.textOf(callee))) return TEST_CONTEXTS.filter(({ isNested }) => isNested);
  const runners = TEST_CONTEXTS.filter(({ isNested }) => !isNested);
  const specifiers = specifiersIn(module);
  const imported = runners.filter((runner) => specifiers.some((specifier) => loads(specifier, runner)));
  return imported.length > 0 ? imported : inProject(module, runners);
}

/** What a chain of members and calls starts with. */
function headOf(written: Node): Node {
  const node = unwrap(written);
  if (node.type === 'MemberExpression') return headOf(node.object);
  return node.type === 'CallExpression' ? headOf(node.callee) : node;
}

/** The `expect` in `expect(a).to.eql(b)`, or the whole callee of `assert.equal(a, b)`. */
function entryOf({ style, call, actual }: Assertion): Node {
  if (style === 'assert') return call.callee;
  let node = actual.parent!;
  while (node.type !== 'CallExpression') node = node.parent!;
  return node.callee;
}

function candidatesFor(module: SourceModule, assertion: Assertion, syntax: Syntax): Candidates {
  const libraries = ASSERTION_LIBRARIES.filter(({ syntaxes }) => syntaxes.includes(syntax));
  if (syntax === 'should') return behindShould(module, libraries);
  const entry = entryOf(assertion);
  const name = qualifiedName(module, entry);
  if (name?.includes(':')) {
    return [...libraries, ...(syntax === 'assert' ? TEST_CONTEXTS : [])].filter((library) => isExportOf(name, library));
  }
  if (name) {
    const global = name.split('.')[0]!;
    return /^(?:expect|expectAsync|assert)$/.test(global) ? behindGlobal(module, global, libraries) : [];
  }
  const head = headOf(entry);
  const isParameter = head.type === 'Identifier' && module.bindings.resolve(head)?.isParameter;
  if (!isParameter) return [];
  if (syntax === 'assert') return behindTestContext(module, entry);
  const isFromContext = head !== unwrap(entry) || module.bindings.resolve(head)?.id.parent.type === 'Property';
  const specifiers = isFromContext ? specifiersIn(module) : [];
  return libraries.filter(
    ({ isHandedToTests, modules }) => isHandedToTests && modules.some((name) => specifiers.includes(name)),
  );
}

/**
 * What a repair may use in an assertion: only what every library that it can come from has. Many libraries look alike,
 * so the way that it is written counts for nothing.
 */
export const abilitiesOf = perPart((module, assertion: Assertion): Abilities => {
  const candidates = assertion.style === 'helper' ? [] : candidatesFor(module, assertion, assertion.style);
  const all = candidates.map((library): Abilities => {
    const isTooOld = library?.since && (majorVersionOf(module, library.modules[0]!) ?? Infinity) < library.since;
    return library && !isTooOld ? library : {};
  });
  const shared = <Name extends keyof Abilities>(name: Name): Abilities[Name] =>
    all.every((abilities) => abilities[name] === all[0]![name]) ? all[0]?.[name] : undefined;
  return { deepEquality: shared('deepEquality'), takesMatchers: shared('takesMatchers'), isChai: shared('isChai') };
});
