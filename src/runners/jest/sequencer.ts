import { inFileOrder } from '../../runtime/arrange-tests.js';
import { openChannel } from '../../runtime/channel.js';
import { isInShard, selectionOf, skipsAsCached } from '../adapter.js';
import { importDefault } from './import-default.js';
import { withInstrumentation, type ProjectConfig } from './project-config.js';

interface JestTest {
  path: string;
  context: { config: ProjectConfig };
}

type Tests = JestTest[] | Promise<JestTest[]>;

interface Sequencer {
  sort(tests: JestTest[]): Tests;
  shard?(tests: JestTest[], options: unknown): Tests;
  allFailedTests?(tests: JestTest[]): Tests;
}

/**
 * A sequencer is the one extension that sees each test file together with its project's final configuration, and
 * Jest runs whatever it returns. So it selects the files, and hands them back with the instrumentation added.
 * Their order stays the business of the project's own sequencer, if it has one.
 */
class InstrumentingSequencer {
  private static Theirs: new (options: unknown) => Sequencer;
  private static isJests: boolean;
  private readonly channel = openChannel()!;
  private readonly theirs: Sequencer;

  static async standInFor(path: string): Promise<void> {
    this.Theirs = await importDefault(path);
    this.isJests = /@jest[\\/]test-sequencer[\\/]/.test(path);
  }

  constructor(options: unknown) {
    this.theirs = new InstrumentingSequencer.Theirs(options);
  }

  async sort(tests: JestTest[]): Promise<JestTest[]> {
    const contexts = new Map<JestTest['context'], JestTest['context']>();
    const setupFiles = [...new Set(tests.map(({ context }) => context.config))].flatMap((config) => [
      ...config.setupFiles,
      ...config.setupFilesAfterEnv,
    ]);
    const isSelected = selectionOf(this.channel.plan, setupFiles);
    const sorted = await this.theirs.sort(
      (await this.ofOurShard(tests)).filter(({ path }) => isSelected(path) && !skipsAsCached(this.channel, path)),
    );
    const { plan } = this.channel;
    const mayMove = InstrumentingSequencer.isJests || plan.fileOrder?.isSerial;
    return (mayMove ? inFileOrder(plan, sorted, ({ path }) => path) : sorted).map((test) => {
      if (!contexts.has(test.context))
        contexts.set(test.context, { ...test.context, config: withInstrumentation(test.context.config, this.channel) });
      return { ...test, context: contexts.get(test.context)! };
    });
  }

  /** For a `--shard` in the test command itself. */
  shard(tests: JestTest[], options: unknown): Tests {
    return this.theirs.shard?.(tests, options) ?? tests;
  }

  allFailedTests(tests: JestTest[]): Tests {
    return this.theirs.allFailedTests?.(tests) ?? tests;
  }

  /** Failures under a shuffle must not reach `--onlyFailures`. */
  cacheResults(): void {}

  private ofOurShard(tests: JestTest[]): Tests {
    const { plan } = this.channel;
    // Reruns name files that are of this shard already.
    if (!plan.shard || plan.files) return tests;
    const options = { shardIndex: plan.shard.index, shardCount: plan.shard.total };
    return this.theirs.shard?.(tests, options) ?? tests.filter(({ path }) => isInShard(plan, path));
  }
}

export = InstrumentingSequencer;
