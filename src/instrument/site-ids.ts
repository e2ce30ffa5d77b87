import { isMarkedAt, isMarkedOrdered } from '../analysis/fixed/ordered-comments.js';
import { formatPlace } from '../order.js';
import { relativePath } from '../project/paths.js';
import type { Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';
import { MARKED, type SiteId } from '../runtime/protocol.js';
import type { FindOriginal } from './original-source.js';

export type IdOf = (origin: Node) => SiteId;

/** A marked site stays in the code, switched off, so that blame knows which collections it shares with others. */
export const siteIds =
  (loaded: SourceModule, root: string, findOriginal?: FindOriginal): IdOf =>
  (origin) => {
    const original = findOriginal?.(origin);
    const { module, offset } = original ?? { module: loaded, offset: origin.range[0] };
    const isMarked = original ? isMarkedAt(module, offset) : isMarkedOrdered(module, origin);
    return (
      (isMarked ? MARKED : '') + formatPlace({ ...module.lines.at(offset), file: relativePath(root, module.file) })
    );
  };
