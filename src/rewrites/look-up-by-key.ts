import type { Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { freeName } from './imports.js';
import { replace, type Rewrite } from './rewrite.js';
import { receiverText } from './syntax.js';

/** How to get values by key rather than by position. Without an owner, the node to replace is a function of one. */
export type LookUp = { owner: Node | undefined } & ({ keys: Node } | { key: string });

export function lookUpByKey(module: SourceModule, node: Node, lookUp: LookUp): Rewrite {
  const key = freeName(module, 'key');
  const owner = lookUp.owner ? receiverText(module, lookUp.owner) : freeName(module, 'row');
  const cells =
    'keys' in lookUp
      ? `${receiverText(module, lookUp.keys)}.map((${key}) => ${owner}[${key}])`
      : `${owner}[${lookUp.key}]`;
  return {
    title: 'Look values up by key',
    edits: [replace(node, lookUp.owner ? cells : `(${owner}) => ${cells}`)],
    needs: [],
  };
}
