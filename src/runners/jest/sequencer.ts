import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { openChannel } from '../../shuffle/channel.js';
import { selectionOf } from '../adapter.js';
import { withInstrumentation, type ProjectConfig } from './project-config.js';

interface JestTest {
  path: string;
  context: { config: ProjectConfig };
}

interface Sequencer {
  sort(tests: JestTest[]): JestTest[] | Promise<JestTest[]>;
  shard(tests: JestTest[], options: unknown): JestTest[] | Promise<JestTest[]>;
  cacheResults(): void;
}

/** The project's own copy, found along the packages that depend on it, as pnpm requires. */
function defaultSequencer(): new (options: unknown) => Sequencer {
  const path = ['jest-cli', 'jest-config', '@jest/test-sequencer'].reduce(
    (from, name) => createRequire(from).resolve(name),
    realpathSync(process.argv[1]!),
  );
  return (module.require(path) as { default: new (options: unknown) => Sequencer }).default;
}

/**
 * A sequencer is the one extension that sees each test file together with its project's final configuration, and
 * Jest runs whatever it returns. So it selects the files, and hands them back with the instrumentation added.
 */
class InstrumentingSequencer extends defaultSequencer() {
  private readonly channel = openChannel()!;

  override async sort(tests: JestTest[]): Promise<JestTest[]> {
    const contexts = new Map<JestTest['context'], JestTest['context']>();
    const setupFiles = [...new Set(tests.map(({ context }) => context.config))].flatMap((config) => [
      ...config.setupFiles,
      ...config.setupFilesAfterEnv,
    ]);
    const isSelected = selectionOf(this.channel.plan, setupFiles);
    const sorted = await super.sort(tests.filter(({ path }) => isSelected(path)));
    return sorted.map((test) => {
      if (!contexts.has(test.context))
        contexts.set(test.context, { ...test.context, config: withInstrumentation(test.context.config, this.channel) });
      return { ...test, context: contexts.get(test.context)! };
    });
  }

  override shard(tests: JestTest[], options: unknown): JestTest[] | Promise<JestTest[]> {
    // Reruns name files that are of this shard already.
    return this.channel.plan.files ? tests : super.shard(tests, options);
  }

  /** Failures under a shuffle must not reach `--onlyFailures`. */
  override cacheResults(): void {}
}

export = InstrumentingSequencer;
