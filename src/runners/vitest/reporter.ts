import { join, resolve, sep } from 'node:path';
import type { SerializedError, TestCase, TestModule, TestProject, TestSuite, Vitest } from 'vitest/node' with {
  'resolution-mode': 'import',
};
import { openChannel, type Channel } from '../../runtime/channel.js';
import { Transformer } from '../../instrument/transformer.js';
import type { Scope, TestRecord } from '../../runtime/protocol.js';
import { itemsIn, scopesIn } from '../../runtime/test-tree.js';
import { selectionOf, skipsAsCached } from '../adapter.js';
import { orderFiles } from './file-order.js';
import { writeSetupFile } from './setup-file.js';
import { forgetRepeats, TASKS, type Task as RunnerTask } from './tasks.js';

type Task = TestCase | TestSuite | TestModule;

const innerOf = (task: Task): RunnerTask => Reflect.get(task, 'task') as RunnerTask;

const withCauses = ({ stack, message, cause }: SerializedError): string =>
  `${stack ?? message}${cause ? `\nCaused by: ${withCauses(cause)}` : ''}`;

/** A reporter is the one extension that a command line can add, and Vitest hands it every project before the run. */
export class Reporter {
  private readonly channel = openChannel()!;
  private ignoresUnhandled: boolean | undefined;
  /** The scopes of the tests that have not been reported yet. */
  private readonly awaited = new WeakMap<TestModule, Map<RunnerTask, Scope>>();
  private readonly ended = new WeakSet<TestModule>();

  onInit(vitest: Vitest): void {
    const transformer = new Transformer(this.channel);
    const { plan, directory } = this.channel;
    const projects = [...new Set([vitest.getRootProject(), ...vitest.projects])];
    const sharedSetup = [vitest.config.globalSetup ?? []].flat();
    this.ignoresUnhandled = vitest.config.dangerouslyIgnoreUnhandledErrors;
    for (const project of projects) {
      const { config } = project;
      if (config.browser?.enabled) {
        leaveOut(project, this.channel);
        continue;
      }
      makeRepeatable(project, this.channel);
      instrumentFirst(project, transformer);
      const theirSetup = [sharedSetup, config.globalSetup ?? [], config.setupFiles].flat().map((file) => resolve(file));
      if (plan.files ?? plan.unaffected) selectFiles(project, selectionOf(plan, theirSetup));
      // Vitest cuts its shards from the list of files, so a shorter list would move files to other shards.
      if (plan.cached && !plan.files && !plan.shard && !vitest.config.shard)
        selectFiles(project, (file) => !skipsAsCached(this.channel, file));
      config.setupFiles = [writeSetupFile(directory, project), ...config.setupFiles];
      project.vite.config.server.fs.allow.push(directory.replaceAll(sep, '/'));
    }
    this.selectShard(vitest);
    orderFiles(vitest, projects, plan);
    // Any other reporter would write its file from a shuffled or partial run.
    (vitest as unknown as { reporters: unknown[] }).reporters.splice(0, Infinity, this);
    // The next plain run would start with the files that failed shuffled.
    const { results } = vitest.cache as { results?: object };
    // Vitest 5 has no `results`, and writes in `_update`.
    Object.assign(results ?? vitest.cache, { [results ? 'writeToCache' : '_update']: () => Promise.resolve() });
  }

  onTestRunStart({ length: files }: readonly unknown[]): void {
    this.channel.send({ type: 'planned', files });
  }

  onTestCaseResult(test: TestCase): void {
    const { module } = test;
    if (!this.awaited.has(module)) this.awaited.set(module, scopesIn(TASKS.membersOf(innerOf(module))!, TASKS));
    const scope = this.awaited.get(module)!.get(innerOf(test));
    if (!this.awaited.get(module)!.delete(innerOf(test))) return this.channel.send({ type: 'alive' });
    forgetRepeats(innerOf(test));
    const { state, errors } = test.result();
    if (state === 'passed' || state === 'failed') this.send(test, state, errors?.[0], { scope });
  }

  onTestModuleEnd(module: TestModule): void {
    this.ended.add(module);
    for (const [task] of itemsIn(TASKS.membersOf(innerOf(module))!, TASKS)) forgetRepeats(task);
    for (const suite of [module, ...module.children.allSuites()]) {
      const [error] = suite.errors();
      this.send(suite, error ? 'failed' : 'passed', error, { container: true });
    }
  }

  /** An error that no test catches would show only in the exit status, where any other failure hides it. */
  onTestRunEnd(modules: readonly TestModule[], unhandled: readonly SerializedError[]): void {
    // Vitest 3 does not always tell of a file that failed as it loaded.
    for (const module of modules)
      if (!this.ended.has(module) && module.errors().length > 0) this.onTestModuleEnd(module);
    for (const module of this.ignoresUnhandled ? [] : modules) {
      const error = unhandled.find((candidate) => candidate['VITEST_TEST_PATH'] === module.moduleId);
      this.send(module, error ? 'failed' : 'passed', error, { container: true, titles: ['an unhandled error'] });
    }
    // One that belongs to no file, as when a worker cannot start, has no other reporter left to print it.
    for (const error of unhandled.filter((candidate) => !candidate['VITEST_TEST_PATH']))
      process.stderr.write(`${withCauses(error)}\n`);
  }

  private selectShard({ config }: Vitest): void {
    const { shard, files } = this.channel.plan;
    if (shard && config.shard) {
      const message = 'the test command has a --shard of its own; give --shard to orderproof alone';
      this.channel.send({ type: 'refusal', message });
      process.exit(1);
    }
    config.passWithNoTests = true;
    // Reruns name files that are of their shard already.
    if (files) delete config.shard;
    else if (shard) config.shard = { index: shard.index, count: shard.total };
  }

  private send(
    task: Task,
    outcome: TestRecord['outcome'],
    error: SerializedError | undefined,
    rest: Partial<TestRecord>,
  ): void {
    const file = resolve((task.type === 'module' ? task : task.module).moduleId);
    const titles: string[] = [];
    for (let step = task; step.type !== 'module'; step = step.parent) titles.unshift(step.name);
    const stack =
      error?.stacks?.map((frame) => `at ${frame.file}:${frame.line}:${frame.column}`).join('\n') ?? error?.stack;
    const message = error && [error.message, error['diff']].filter(Boolean).join('\n');
    this.channel.send({
      type: 'test',
      lane: file,
      file,
      titles,
      project: task.project.name,
      outcome,
      message,
      stack,
      ...rest,
    });
  }
}

/** Nothing may be written, skipped after a failure, or reordered by chance. */
function makeRepeatable({ config }: TestProject, { directory }: Channel): void {
  config.snapshotOptions.updateSnapshot = 'none';
  config.bail = 0;
  config.sequence.seed = 1;
  config.passWithNoTests = true;
  // The adapter turns the module cache off, but a project's own setting wins over a flag. Such a cache goes elsewhere.
  for (const options of [config, config.experimental ?? {}])
    Object.assign(options, { fsModuleCachePath: join(directory, 'vitest-cache') });
}

/** Sites must be found in the text that the user wrote, before any plugin has changed it. */
function instrumentFirst({ vite }: TestProject, transformer: Transformer): void {
  // Vite 5 has one plugin container, and no environments.
  const environments = (vite.environments ? Object.values(vite.environments) : [vite]) as Pick<
    typeof vite,
    'pluginContainer'
  >[];
  for (const { pluginContainer } of environments) {
    const transform = pluginContainer.transform.bind(pluginContainer);
    pluginContainer.transform = (code, id, options) => {
      const [file = '', query = ''] = id.split('?');
      const isSource = query === '' || /^(?:v=|_vitest)/.test(query);
      return transform(isSource ? transformer.transform(file, code) : code, id, options);
    };
  }
}

/** A browser has no runtime for instrumented code to call. */
function leaveOut(project: TestProject, { send }: Channel): void {
  selectFiles(project, () => {
    send({ type: 'opaque', name: "Vitest's browser mode" });
    return false;
  });
}

/** Filters on the command line match parts of paths and add up, so they cannot name an exact set of files. */
function selectFiles(project: TestProject, isSelected: (file: string) => boolean): void {
  const glob = project.globTestFiles.bind(project);
  project.globTestFiles = async (filters) => {
    const { testFiles } = await glob(filters);
    return { testFiles: testFiles.filter((file) => isSelected(resolve(file))), typecheckTestFiles: [] };
  };
}
