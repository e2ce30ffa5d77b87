import { isAbsolute, resolve, sep } from 'node:path';
import { driverFileAt } from '../libraries/drivers.js';
import { isSourceFile } from '../project/extensions.js';
import { InputError, messageOf } from '../project/input-error.js';
import { isYarnsOwn, physicalPath } from '../project/plug-n-play.js';
import { RUNTIME_GLOBAL } from '../hash/running-shuffle.js';
import type { Channel } from '../runtime/channel.js';
import { OWN_CODE, type LoadedRecord } from '../runtime/protocol.js';
import type { Probes } from './instrument.js';
import { CacheEntry } from './run-cache.js';

/** A driver's file runs as it is, and then shows the runtime what it exports. */
function withTap(file: string, source: string): string {
  const tapped = `${RUNTIME_GLOBAL}.driverLoaded(${JSON.stringify(driverFileAt(file))}, module.exports)`;
  const isPossible = `typeof module === 'object' && typeof ${RUNTIME_GLOBAL} === 'object'`;
  return source.includes(tapped) ? source : `${source}\n;if (${isPossible}) module.exports = ${tapped};\n`;
}

/** What loads meanwhile, such as a package's config file, loads for us and is left as it is. */
let isInstrumenting = false;

/** Instruments the files of a test process as they load. The result does not depend on the order or the switches. */
export class Transformer {
  constructor(
    private readonly channel: Channel,
    private readonly hook?: LoadedRecord['hook'],
  ) {}

  applies(file: string): boolean {
    const { instrument, includeDeps } = this.channel.plan;
    if (!instrument || !isAbsolute(file) || !isSourceFile(file)) return false;
    if (driverFileAt(file)) return true;
    const [, ...inPackages] = file.replaceAll('\\', '/').split('/node_modules/');
    if (inPackages.length > 0) return includeDeps.some((name) => inPackages.at(-1)!.startsWith(`${name}/`));
    return !isYarnsOwn(file) && ![OWN_CODE, this.channel.directory + sep].some((own) => resolve(file).startsWith(own));
  }

  transform(loadedAs: string, source: string): string {
    const file = physicalPath(loadedAs);
    if (this.applies(file) && driverFileAt(file)) return withTap(file, source);
    const entry = this.entryFor(file, source);
    return entry ? (entry.get() ?? entry.set(this.instrument(file, source))) : source;
  }

  /** The same, but waits for `prepare` if the file is met for the first time. */
  async transformAfter(prepare: () => Promise<void>, loadedAs: string, source: string): Promise<string> {
    const file = physicalPath(loadedAs);
    if (driverFileAt(file)) return this.transform(loadedAs, source);
    const entry = this.entryFor(file, source);
    return entry ? (entry.get() ?? prepare().then(() => entry.set(this.instrument(file, source)))) : source;
  }

  /** None for a file that stays as it is. */
  private entryFor(file: string, source: string): CacheEntry | undefined {
    if (isInstrumenting || !this.applies(file) || source.includes(`${RUNTIME_GLOBAL}.`)) return undefined;
    this.channel.send({ type: 'loaded', file: resolve(file), hook: this.hook });
    const { observed = [], handOvers } = this.probesIn(file);
    return new CacheEntry(this.channel.plan, file, `${handOvers} ${observed.join()}`, source);
  }

  private probesIn(file: string): Probes {
    const { observe, refills } = this.channel.plan;
    return { observed: observe?.[resolve(file)], handOvers: refills !== undefined };
  }

  private instrument(file: string, source: string): string {
    // The parser and the analysis load only in a process that meets a file first.
    const { instrumentSource } = module.require('./instrument-source.js') as typeof import('./instrument-source.js');
    isInstrumenting = true;
    try {
      return instrumentSource(resolve(file), source, this.channel.plan, this.probesIn(file));
    } catch (error) {
      // The file still runs, as it is. A fault of ours must not look like a failing test.
      const message = error instanceof InputError ? error.message : `could not be instrumented (${messageOf(error)})`;
      this.channel.send({ type: 'skip', file: resolve(file), message });
      return source;
    } finally {
      isInstrumenting = false;
    }
  }
}
