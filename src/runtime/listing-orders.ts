import { relative } from 'node:path';
import type { ListingPromise } from '../libraries/listings.js';
import { lazyPackage } from '../project/load-package.js';

/** Turns shuffled positions into the nearest order that a listing could really have. */
export type Restriction = (positions: number[]) => number[];

const picomatch = lazyPackage<(patterns: string[], options: object) => (path: string) => boolean>('picomatch');

/** `a/b/` gives ``, `a` and `a/b`. */
function lineageOf(name: string): string[] {
  const parts = name.split('/').filter((part) => part !== '' && part !== '.');
  return ['', ...parts.map((_, index) => parts.slice(0, index + 1).join('/'))];
}

function foldersFirst(lineages: string[][], positions: number[]): number[] {
  const listed = new Map(positions.map((position) => [lineages[position]!.at(-1)!, position]));
  const withFolders = (position: number): number[] => [
    ...lineages[position]!.slice(0, -1).flatMap((folder) => listed.get(folder) ?? []),
    position,
  ];
  return [...new Set(positions.flatMap(withFolders))];
}

function depthFirst(lineages: string[][], positions: number[]): number[] {
  // A folder ranks as the first of its entries by name, so that a mirrored pass mirrors its place too.
  const leaders = new Map<string, { path: string; rank: number }>();
  positions.forEach((position, rank) => {
    const path = lineages[position]!.at(-1)!;
    for (const folder of lineages[position]!) {
      const leader = leaders.get(folder);
      if (!leader || path < leader.path) leaders.set(folder, { path, rank });
    }
  });
  return positions.toSorted((a, b) => {
    const [left, right] = [lineages[a]!, lineages[b]!];
    const fork = left.findIndex((folder, depth) => folder !== right[depth]);
    if (fork < 0 || fork === right.length) return left.length - right.length;
    return leaders.get(left[fork]!)!.rank - leaders.get(right[fork]!)!.rank;
  });
}

export function asWalked(walk: ListingPromise['walk'], names: readonly string[]): Restriction {
  return (positions) => {
    const lineages = names.map(lineageOf);
    if (walk === 'shallow-first') return positions.toSorted((a, b) => lineages[a]!.length - lineages[b]!.length);
    return (walk === 'depth-first' ? depthFirst : foldersFirst)(lineages, positions);
  };
}

/** Only neighbours that the same pattern found change places. A path that none is seen to match stays where it is. */
export function inPatternOrder(patterns: readonly string[], paths: readonly string[], cwd: string): Restriction {
  return (positions) => {
    const matchers = patterns.map((pattern) => picomatch()([pattern, `${pattern}/**`], { dot: true }));
    const finders = paths.map((path) => {
      const spellings = [path, relative(cwd, path).replaceAll('\\', '/')];
      return matchers.map((matches) => Number(spellings.some((spelling) => matches(spelling)))).indexOf(1);
    });
    let run = 0;
    const runs = finders.map((finder, index) => (finder >= 0 && finder === finders[index - 1] ? run : ++run));
    return positions.toSorted((a, b) => runs[a]! - runs[b]!);
  };
}
