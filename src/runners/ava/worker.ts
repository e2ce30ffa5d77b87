import { workerData } from 'node:worker_threads';
import type { reportContacts } from '../../runtime/repeats/outside.js';
import type { Shuffler } from '../../runtime/shuffler.js';

interface Options {
  file?: string;
  recordNewSnapshots?: boolean;
}

/** AVA gives each test file a thread, or a process. Its tests run side by side there, so all switches are the file's. */
export function joinWorker(shuffler: Shuffler): void {
  const begin = (options: Options | undefined): void => {
    if (!options?.file || !('recordNewSnapshots' in options)) return;
    options.recordNewSnapshots = false;
    shuffler.enterLane(options.file);
    type Exports = { reportContacts: typeof reportContacts };
    (module.require('../../runtime/repeats/outside.js') as Exports).reportContacts(shuffler);
  };
  begin((workerData as { options?: Options } | null | undefined)?.options);
  if (/[\\/]ava[\\/]lib[\\/]worker[\\/]/.test(process.argv[1] ?? '') && process.connected)
    process.once('message', (message) => begin((message as { ava?: { options?: Options } }).ava?.options));
}
