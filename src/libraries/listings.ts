import type { Source } from '../order.js';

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

interface ListingLibrary extends ListingPromise {
  /** An empty name is the default export. */
  functions: readonly string[];
  /** What older versions promise besides, oldest first. */
  older?: readonly (Partial<ListingPromise> & { upToMajor: number })[];
}

const fsForms = (name: string): string[] => [name, `${name}Sync`, `promises.${name}`];

const FS: readonly ListingLibrary[] = [
  // With `recursive`, Node reads a whole directory before any that is in it.
  { functions: [...fsForms('readdir'), ...fsForms('opendir')], walk: 'shallow-first' },
  { functions: fsForms('glob'), walk: 'folders-first' },
];

/** Functions that list files, by the module that exports them. */
const LIBRARIES: Record<string, readonly ListingLibrary[]> = {
  fs: FS,
  'fs-extra': FS,
  'graceful-fs': FS,
  glob: [
    {
      functions: ['', 'sync', 'glob', 'globSync', 'glob.sync', 'globIterate', 'globIterateSync'],
      walk: 'folders-first',
      // `finish` in its common.js
      older: [{ upToMajor: 8, sortsUnless: 'nosort' }],
    },
  ],
  // Its README: "results are returned in arbitrary order", and it "does not respect the order of patterns".
  'fast-glob': [{ functions: ['', 'sync', 'async', 'glob', 'globSync'], walk: 'folders-first' }],
  globby: [
    {
      functions: ['', 'sync', 'globby', 'globbySync'],
      walk: 'folders-first',
      // Its index.js joins one search for each pattern: by glob up to 7, then by fast-glob. 13 hands them over together.
      older: [
        { upToMajor: 7, sortsUnless: 'nosort', keepsPatternOrder: true },
        { upToMajor: 12, keepsPatternOrder: true },
      ],
    },
  ],
  tinyglobby: [{ functions: ['glob', 'globSync'], walk: 'folders-first' }],
  // These recurse over `readdir`, and add all that they find in a folder at once.
  'tiny-glob': [{ functions: [''], walk: 'depth-first' }],
  'tiny-glob/sync': [{ functions: [''], walk: 'depth-first' }],
  'klaw-sync': [{ functions: [''], walk: 'depth-first' }],
  'recursive-readdir': [{ functions: [''], walk: 'depth-first' }],
};

const LISTINGS = new Map<string, { from: string; library: ListingLibrary; label: string }>(
  Object.entries(LIBRARIES).flatMap(([from, libraries]) =>
    libraries.flatMap((library) =>
      library.functions.map((name) => {
        const label = `${/^(?:|sync|async)$/.test(name) ? from : name.replace('promises.', '')}()`;
        return [`${from}:${name}`, { from, library, label }] as const;
      }),
    ),
  ),
);

/** The packages whose version decides what they promise. */
export const VERSIONED_LISTINGS = Object.keys(LIBRARIES)
  .filter((from) => LIBRARIES[from]!.some(({ older }) => older))
  .sort();

export function fileListingNamed(name: string): Source | undefined {
  const label = LISTINGS.get(name)?.label;
  return label === undefined ? undefined : { kind: 'files', label };
}

/** For a name that `fileListingNamed` knows. An unknown version counts as the newest. */
export function promiseOfListing(name: string, majorOf: (from: string) => number | undefined): ListingPromise {
  const { from, library } = LISTINGS.get(name)!;
  const major = library.older && majorOf(from);
  const older = library.older?.find(({ upToMajor }) => major !== undefined && major <= upToMajor);
  const { walk, sortsUnless, keepsPatternOrder } = { ...library, ...older };
  return { walk, sortsUnless, keepsPatternOrder };
}
