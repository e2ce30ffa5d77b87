// The descriptions in files/, by the qualified name of each function.
import type { Source } from '../order.js';
import type { Listing, ListingPromise } from './files/file-library.js';
import { FILE_LIBRARIES } from './files/index.js';

export type { ListingPromise };

const LISTINGS = new Map<string, { from: string; library: Listing; label: string }>();
for (const { packages, listings } of FILE_LIBRARIES)
  for (const from of packages)
    for (const library of listings)
      for (const name of library.functions) {
        const label = `${/^(?:|sync|async)$/.test(name) ? from : name.replace('promises.', '')}()`;
        LISTINGS.set(`${from}:${name}`, { from, library, label });
      }

/** The packages whose version decides what they promise. */
export const VERSIONED_LISTINGS = FILE_LIBRARIES.filter(({ listings }) => listings.some(({ older }) => older))
  .flatMap(({ packages }) => packages)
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

const FILE_SYSTEMS = FILE_LIBRARIES.filter(({ isFileSystem }) => isFileSystem).flatMap(({ packages }) => packages);
const FILE_IO = new RegExp(`^(?:${FILE_SYSTEMS.join('|')}):(?:read\\w+|l?stat|writeFile)$`);

export const callsBackAfterIo = (name: string): boolean => FILE_IO.test(name);
