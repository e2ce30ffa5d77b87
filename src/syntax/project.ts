import { statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { InputError } from '../project/input-error.js';
import { digestOf, readSource } from '../project/encoding.js';
import { isSourceFile } from '../project/extensions.js';
import { parseModule } from './parse.js';
import { perModule, type SourceModule } from './source-module.js';
import { installedMajor } from '../project/installed-version.js';
import { Resolver } from '../project/resolver.js';

/** Syntax trees take some thirty times the memory of their text, so only this much text stays parsed. */
const MAX_KEPT_CHARACTERS = 2_000_000;

/** What the analysis of one file looked up and read. */
export interface ImportTrace {
  imports: Map<string, [specifier: string, importer: string, target: string | undefined]>;
  /** By file. Empty for one that could not be parsed, which no text matches. */
  digests: Map<string, string>;
  majors: Map<string, [name: string, importer: string, major: number | undefined]>;
}

/** Looks up versions of packages, and notes each answer in the trace. */
export const majorFinder =
  (trace?: ImportTrace) =>
  (name: string, importer: string): number | undefined => {
    const major = installedMajor(name, importer);
    trace?.majors.set(`${importer}\0${name}`, [name, importer, major]);
    return major;
  };

const digestOfModule = perModule(({ text }) => digestOf(text));

interface Entry {
  stamp: string;
  module: SourceModule | InputError;
  size: number;
}

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats ? `${stats.mtimeMs}:${stats.ctimeMs}:${stats.size}` : '';
}

/** The project's source files, parsed on demand, and parsed again when they change on disk. */
export class Project {
  readonly resolver = new Resolver();
  // @ordered: least recently used first
  private readonly entries = new Map<string, Entry>();
  private keptCharacters = 0;

  /** In one short pass over files that nobody edits, asking the disk again and again is wasted. */
  constructor(private readonly expectsEdits = true) {}

  /** @throws {InputError} if the file cannot be read or parsed. */
  open(file: string): SourceModule {
    const stamp = this.expectsEdits ? stampOf(file) : '';
    const kept = this.entries.get(file);
    const entry = kept?.stamp === stamp ? kept : read(file, stamp);
    this.entries.delete(file);
    this.keptCharacters += entry.size - (kept?.size ?? 0);
    for (const [oldest, { size }] of this.entries) {
      if (this.keptCharacters <= MAX_KEPT_CHARACTERS) break;
      this.entries.delete(oldest);
      this.keptCharacters -= size;
    }
    this.entries.set(file, entry);
    if (entry.module instanceof InputError) throw entry.module;
    return entry.module;
  }

  /** Opens a file without keeping it. Most are never imported, and a tree that dies young is cheap to collect. */
  openOnce(file: string): SourceModule {
    return this.entries.has(file) ? this.open(file) : parseModule(file, readSource(file).text);
  }

  /** A loader for the analysis of one file, during which every import stays the same module. */
  loaderFor(
    current: SourceModule,
    trace?: ImportTrace,
  ): (specifier: string, importer: string) => SourceModule | undefined {
    const modules = new Map<string, SourceModule | undefined>([[current.file, current]]);
    trace?.digests.set(current.file, digestOfModule(current));
    return (specifier, importer) => {
      const file = this.resolver.resolve(specifier, importer);
      if (!isBuiltin(specifier)) trace?.imports.set(`${importer}\0${specifier}`, [specifier, importer, file]);
      if (file === undefined || !isSourceFile(file)) return undefined;
      if (!modules.has(file)) {
        const module = this.tryOpen(file);
        modules.set(file, module);
        trace?.digests.set(file, module ? digestOfModule(module) : '');
      }
      return modules.get(file);
    };
  }

  tryOpen(file: string): SourceModule | undefined {
    try {
      return this.open(file);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}

function read(file: string, stamp: string): Entry {
  try {
    const { text } = readSource(file);
    return { stamp, module: parseModule(file, text), size: text.length };
  } catch (error) {
    if (error instanceof InputError) return { stamp, module: error, size: 0 };
    throw error;
  }
}
