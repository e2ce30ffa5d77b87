// The parts of Vitest's tasks that we read and change, in the worker and in the main process alike.
import type { Tree } from '../../runtime/test-tree.js';

export interface Result {
  state: string;
  errors?: { message?: string }[];
}

export interface Task {
  name: string;
  type: string;
  mode: string;
  concurrent?: boolean;
  shuffle?: boolean;
  tasks?: Task[];
  result?: Result | undefined;
  /** Vitest sends this to the main process with each result. */
  meta: { resultBeforeRepeats?: Result | undefined };
}

export const TASKS: Tree<Task> = {
  titleOf: ({ name }) => name,
  membersOf: ({ tasks }) => tasks && [tasks],
  skip: (task) => void (task.mode = 'skip'),
};

/** Vitest and its reporters are to go by how a test did the first time. */
export function forgetRepeats(task: Task): void {
  task.result = task.meta.resultBeforeRepeats ?? task.result;
}
