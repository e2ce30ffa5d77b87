import type { Frame } from '../analysis/flow/frame.js';
import type { Reliance } from '../analysis/reliance/file-analysis.js';
import { asMethodCall, isAbsent, isEquality, methodCalledOn, type Node } from '../syntax/ast.js';
import { isInTemplate } from '../syntax/components/component.js';
import type { SourceModule } from '../syntax/source-module.js';
import { styleOf } from './file-style.js';
import { freeName } from './imports.js';
import { insertAt, isRewrite, refuse, replace, type ProductProposal, type Proposal } from './rewrite.js';
import { sortAtOrigin } from './sort-at-origin.js';

/** A replacer rather than an import, so that product code gains no dependency. */
export function canonicalForm(module: SourceModule, call: Node, mayBeLaidOut = false): Proposal {
  const [subject, replacer, layout] = call.type === 'CallExpression' ? call.arguments : [];
  if (!subject || !isAbsent(replacer)) return refuse('Use canonicalStringify() from orderproof/hash here.');
  if (layout && !mayBeLaidOut)
    return refuse(
      'This text is laid out to be read, and its readers may rely on its order. Make a canonical one beside it.',
    );
  if (isInTemplate(module.component, call.range[0]))
    return refuse('Make this text in the script, with canonicalStringify() from orderproof/hash.');
  const { quote, semicolon, indent, newline, typed } = styleOf(module);
  const existing = module.bindings.topLevel('sortKeysReplacer');
  const name = existing ? 'sortKeysReplacer' : freeName(module, 'sortKeysReplacer');
  const source = [
    typed ? `function ${name}(_key: string, value: unknown): unknown {` : `function ${name}(_key, value) {`,
    `${indent}if (typeof value !== ${quote}object${quote} || value === null || Array.isArray(value)) return value${semicolon}`,
    `${indent}return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))${semicolon}`,
    '}',
  ].join(newline);
  const edit = replacer ? replace(replacer, name) : insertAt(subject.range[1], `, ${name}`);
  return { title: 'Stringify with sorted keys', edits: [edit], needs: existing ? [] : [{ helper: name, source }] };
}

/** The keys that the file gives to the same store anywhere, as in `put` beside `get`. */
function keysOfStore({ module }: Frame, use: Node): Node[] {
  const store = use.type === 'MemberExpression' ? use.object : asMethodCall(use)?.receiver;
  if (!store || asMethodCall(use)?.name === 'update') return [];
  return module.index
    .all('MemberExpression')
    .filter(({ object }) => module.sameText(object, store))
    .flatMap((member) =>
      member.computed ? member.property : (methodCalledOn(member.object)?.call.arguments[0] ?? []),
    );
}

/** Makes the text behind a comparison, a hash or a key the same for equal data. */
export function canonicalIdentity(frame: Frame, { node, order }: Reliance): ProductProposal {
  const { module } = order;
  // Both sides of a comparison, and all keys of a store, must change alike, or equal data would stop being equal.
  const keys = keysOfStore(frame, node).flatMap((key) => frame.valueOf(key).order ?? []);
  const orders = isEquality(node) ? [node.left, node.right].map((side) => frame.valueOf(side).order) : [...keys, order];
  // @ordered: the left side names the repair
  const proposals = [...new Map(orders.map((found) => [found?.node, found])).values()].map((found) => {
    if (found?.module !== module)
      return refuse(
        'Not all the texts that meet here can be made canonical. Compare with deep equality, or build them in one place.',
      );
    return found.source.kind === 'json'
      ? canonicalForm(module, found.node)
      : sortAtOrigin(frame.flow.frameOf(module), found);
  });
  const rewrites = proposals.filter(isRewrite);
  const merged = {
    title: rewrites[0]?.title ?? '',
    edits: rewrites.flatMap(({ edits }) => edits),
    needs: rewrites.flatMap(({ needs }) => needs),
  };
  return { ...(proposals.find((proposal) => !isRewrite(proposal)) ?? merged), module };
}
