/**
 * How far an order can be trusted. An order that someone chose has no grade: it is never reported or shuffled.
 * - `unspecified`: can differ between runs, machines or runtimes.
 * - `incidental`: stable today, but a side effect of how the collection was filled.
 */
export type Grade = 'unspecified' | 'incidental';

/** A point in a source file. Lines and columns start at 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** Every kind of source that an order can arise from, with the one grade that all parts give it. */
export const SOURCE_KINDS = {
  keys: { grade: 'incidental', because: 'follows how the object was filled' },
  collections: { grade: 'incidental', because: 'follows how the collection was filled' },
  json: { grade: 'incidental', because: 'follows how the object was filled' },
  env: { grade: 'unspecified', because: 'differs between machines' },
  namespaces: { grade: 'unspecified', because: 'differs between runtimes and bundlers' },
  files: { grade: 'unspecified', because: 'can differ between file systems and runtimes' },
  rows: { grade: 'unspecified', because: 'is up to the database' },
  completion: { grade: 'unspecified', because: 'depends on which work finishes first' },
  declared: { grade: 'unspecified', because: 'is declared unordered' },
} as const satisfies Record<string, { grade: Grade; because: string }>;

export type SourceKind = keyof typeof SOURCE_KINDS;

/** What produces an order, in words that a message can use. */
export interface Source {
  kind: SourceKind;
  /** For example `Object.keys()` or `a Map`. */
  label: string;
}

export const gradeOf = (source: Source): Grade => SOURCE_KINDS[source.kind].grade;

/** One sentence on why the order cannot be trusted. It never calls an incidental order random or flaky. */
export function explainOrder(source: Source): string {
  const { grade, because } = SOURCE_KINDS[source.kind];
  return grade === 'incidental'
    ? `That order is stable today, but it ${because}, so a refactor can change it.`
    : `That order is not guaranteed: it ${because}.`;
}

export const formatPlace = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;
