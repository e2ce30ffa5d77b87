import type { Check, FileAnalysis, Reliance } from '../analysis/reliance/file-analysis.js';
import type { ProductProposal } from '../rewrites/rewrite.js';

/** All that the plugin, the command and the fixer know of a rule. `Found` carries what `find` learns over to `repair`. */
export interface Rule<Name extends string = string, Found extends Reliance = Reliance> extends Check<Found> {
  /** Its page is `docs/rules/<name>.md`. */
  name: Name;
  description: string;
  /** What the `strict` preset adds, if anything. */
  strictAdds?: string;
  /** Whether `eslint --fix` may relax an assertion that it reports. */
  fixesTests?: boolean;
  /**
   * The change to the product that settles a finding. Without one, the finding's advice is all there is.
   * `isSuggestion` says that a person will choose it in an editor, so it may be one that a codemod should not make.
   */
  repair?(file: FileAnalysis, found: Found, isSuggestion: boolean): ProductProposal;
}
