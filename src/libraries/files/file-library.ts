import type { Library } from '../library.js';

/** What holds for the order of every result of a listing. All else about it is open. */
export interface ListingPromise {
  /**
   * - `folders-first`: a folder comes before what is in it.
   * - `shallow-first`: so does everything else that is nearer to the top.
   * - `depth-first`: what is in a folder follows it directly, in one piece.
   */
  walk: 'folders-first' | 'shallow-first' | 'depth-first';
  /** The result is sorted, unless this option is set. */
  sortsUnless?: string | undefined;
  /** The matches of one pattern come before those of the next. */
  keepsPatternOrder?: boolean | undefined;
}

export interface Listing extends ListingPromise {
  /** An empty name is the default export. */
  functions: readonly string[];
  /** What older versions promise besides, oldest first. */
  older?: readonly (Partial<ListingPromise> & { upToMajor: number })[];
}

/** A file system, a glob or a walker. Its `packages` are the exact specifiers that export the functions. */
export interface FileLibrary extends Library {
  /** It has the functions of node:fs. */
  isFileSystem?: boolean;
  /** Of two that name the same function, the later counts. */
  listings: readonly Listing[];
  /** Functions that write their second argument to a file. Each has a twin that ends in `Sync`. */
  writers?: readonly string[];
}
