import type { Evidence } from '../analysis/meant/index.js';
import type { Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';

export interface Edit {
  range: readonly [number, number];
  text: string;
}

/** Something that the edited code needs at the top of its file. */
export type Need = { from: string; name: string } | { helper: string; source: string };

/** A repair of one place. The editor's suggestions and the codemod both apply these. */
export interface Rewrite {
  /** What it does, as a command: "Compare with bag()". */
  title: string;
  edits: Edit[];
  needs: Need[];
  /** Edits to another file that belong to it, such as a snapshot file. */
  companion?: { module: SourceModule; edits: Edit[] };
}

/** Why a place is left to a person, and what they should do. */
export interface Refusal {
  refused: string;
  /** What says that the order is meant, if that is why. */
  evidence?: Evidence;
}

export type Proposal = Rewrite | Refusal;

export const isRewrite = (proposal: Proposal): proposal is Rewrite => 'edits' in proposal;
export const refuse = (refused: string): Refusal => ({ refused });

export const insertAt = (offset: number, text: string): Edit => ({ range: [offset, offset], text });
export const replace = (node: Node, text: string): Edit => ({ range: node.range, text });
export const surround = (node: Node, before: string, after: string): Edit[] => [
  insertAt(node.range[0], before),
  insertAt(node.range[1], after),
];

/** A rewrite of product code, which may lie in another file than the finding. */
export type ProductProposal = Proposal & { module: SourceModule };
