import { createHash } from 'node:crypto';
import { VERSIONED_LISTINGS } from '../../libraries/listings.js';
import { installedMajor } from '../../project/installed-version.js';
import { CacheEntry } from '../../instrument/run-cache.js';
import type { Plan } from '../../runtime/protocol.js';
import { buildId } from '../../version.js';

/**
 * The key under which Jest keeps an instrumented and transformed file. It includes the key of the project's own
 * transformer, which can be slow to work out, and so is asked for only once in an invocation.
 */
export class CacheKey {
  private readonly inputs: string;
  private readonly entry: CacheEntry;

  constructor(
    plan: Plan,
    private readonly file: string,
    code: string,
    context: object,
  ) {
    // @ordered: another order only misses the cache
    this.inputs = JSON.stringify([file, code, { ...context, cacheFS: undefined, config: undefined }]);
    this.entry = new CacheEntry(plan, 'key for Jest', this.inputs);
  }

  get known(): string | undefined {
    return this.entry.get();
  }

  complete(theirKey = ''): string {
    // Instrumented code holds what these versions promise.
    const majors = VERSIONED_LISTINGS.map((name) => installedMajor(name, this.file)).join();
    return this.entry.set(
      createHash('sha256').update(buildId()).update(majors).update(this.inputs).update(theirKey).digest('hex'),
    );
  }
}
