import { recoverFromKilledFixes } from '../fix/journal/recover.js';
import { workingDirectory, type CommonOptions } from './options.js';

/** Comes before a command reads the project. It may change files, so it is heard even if nobody listens for warnings. */
export function recover(options: CommonOptions): void {
  const warn = options.onWarning ?? ((message: string): void => process.emitWarning(message));
  recoverFromKilledFixes(workingDirectory(options), warn);
}
