import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { threadId } from 'node:worker_threads';
import { InputError, messageOf } from '../../analysis/input-error.js';
import { relativePath } from '../../analysis/project/paths.js';
import type { Project } from '../../analysis/project/project.js';
import { RUNTIME_GLOBAL } from '../../hash/running-shuffle.js';
import type { Channel } from '../channel.js';
import { OWN_CODE } from '../protocol.js';

// Captured now: this runs while tests, and their mocks, are live.
const [read, write, rename] = [readFileSync, writeFileSync, renameSync];

/** Instruments the files of a test process as they load. */
export class Transformer {
  private project?: Project;

  constructor(private readonly channel: Channel) {}

  applies(file: string): boolean {
    const { instrument, includeDeps } = this.channel.plan;
    if (!instrument || !isAbsolute(file) || !/\.(?:[cm]?[jt]s|[jt]sx)$/.test(file)) return false;
    const [, ...inPackages] = file.replaceAll('\\', '/').split('/node_modules/');
    if (inPackages.length > 0) return includeDeps.some((name) => inPackages.at(-1)!.startsWith(`${name}/`));
    return !resolve(file).startsWith(OWN_CODE);
  }

  /** The result does not depend on the order or the switches, so all runs of an invocation share it. */
  transform(file: string, source: string): string {
    if (!this.applies(file) || source.includes(`${RUNTIME_GLOBAL}.`)) return source;
    this.noteLoaded(file);
    const cached = this.cachePath(file, source);
    try {
      return read(cached, 'utf8');
    } catch {
      const code = this.instrument(resolve(file), source);
      const partial = `${cached}-${process.pid}-${threadId}`;
      write(partial, code);
      rename(partial, cached);
      return code;
    }
  }

  isCached(file: string, source: string): boolean {
    return existsSync(this.cachePath(file, source));
  }

  private cachePath(file: string, source: string): string {
    const key = createHash('sha256').update(`${file}\0${this.observedIn(file).join()}\0${source}`);
    return join(this.channel.plan.cacheDirectory, key.digest('hex'));
  }

  noteLoaded(file: string): void {
    if (this.applies(file)) this.channel.send({ type: 'loaded', file: resolve(file) });
  }

  observedIn(file: string): readonly number[] {
    return this.channel.plan.observe?.[resolve(file)] ?? [];
  }

  private instrument(file: string, source: string): string {
    // The parser and the analysis load only in a process that meets a file first.
    /* eslint-disable @typescript-eslint/no-require-imports */
    const { Project } =
      require('../../analysis/project/project.js') as typeof import('../../analysis/project/project.js');
    const { parseModule } =
      require('../../analysis/syntax/parse.js') as typeof import('../../analysis/syntax/parse.js');
    const { instrument } = require('./instrument.js') as typeof import('./instrument.js');
    /* eslint-enable @typescript-eslint/no-require-imports */
    try {
      const module = parseModule(file, source.replace(/^\uFEFF/, ''));
      const load = (this.project ??= new Project()).loaderFor(module);
      return instrument(module, relativePath(this.channel.plan.root, file), { load }, this.observedIn(file));
    } catch (error) {
      // The file still runs, as it is. A fault of ours must not look like a failing test.
      const message = error instanceof InputError ? error.message : `could not be instrumented (${messageOf(error)})`;
      this.channel.send({ type: 'skip', file, message });
      return source;
    }
  }
}
