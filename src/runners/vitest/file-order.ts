import { resolve } from 'node:path';
import type { TestProject, TestSpecification, Vitest } from 'vitest/node' with { 'resolution-mode': 'import' };
import { inFileOrder } from '../../runtime/arrange-tests.js';
import type { Plan } from '../../runtime/protocol.js';
import { isolatesFiles } from './setup-file.js';

export function orderFiles(vitest: Vitest, projects: readonly TestProject[], plan: Plan): void {
  if (!plan.fileOrder) return;
  const { sequence } = vitest.config;
  const Theirs = sequence.sequencer;
  // The order of a sequencer of the project's own is meant.
  if (!plan.fileOrder.isSerial && !/^(?:Base|Random)Sequencer$/.test(Theirs.name)) return;
  sequence.sequencer = class {
    private readonly theirs = new Theirs(vitest);

    async shard(files: TestSpecification[]): Promise<TestSpecification[]> {
      return this.theirs.shard(files);
    }

    async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
      return inFileOrder(plan, await this.theirs.sort(files), ({ moduleId }) => resolve(moduleId));
    }
  };
  // Without isolation, chance decides which files share a worker. With one worker, all do.
  if (!plan.fileOrder.isSerial && projects.every(({ config }) => isolatesFiles(config))) return;
  for (const config of [vitest.config, ...projects.map((project) => project.config)])
    Object.assign(config, { fileParallelism: false, maxWorkers: 1, minWorkers: 1 });
}
