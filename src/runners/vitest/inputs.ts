import { isAbsolute, resolve } from 'node:path';
import type { Channel } from '../../runtime/channel.js';
import type { Lane } from '../../runtime/protocol.js';

interface WorkerState {
  /** From Vitest 4 on. */
  evaluatedModules?: { idToModuleMap?: Map<string, unknown> };
  moduleCache?: Map<string, unknown>;
}

/** A plugin makes these out of who knows what. Those of the compilers and of Vite itself hold helpers. */
const VIRTUAL = /^(?:\0|\/@id\/|virtual:)(?!.*(?:vite[/-]|oxc|rolldown|babel|swc))/;

/** Vite reads the files in another process, so the worker's list of modules says which of them a test file has loaded. */
export function reportModules({ send }: Channel, lane: Lane): void {
  const state = (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__;
  const modules = state?.evaluatedModules?.idToModuleMap ?? state?.moduleCache;
  const files = [...(modules?.keys() ?? [])].map((id) => id.replace(/^mock:/, '').replace(/\?.*/, ''));
  // A list without the test file itself is not the one that we take it for.
  if (!files.some((file) => resolve(file) === lane))
    return send({ type: 'contact', lane, what: 'modules that this Vitest does not list' });
  for (const file of files) {
    if (VIRTUAL.test(file)) send({ type: 'contact', lane, what: `the virtual module ${file}` });
    else if (isAbsolute(file) && !file.includes('/node_modules/')) send({ type: 'input', lane, file: resolve(file) });
  }
  send({ type: 'traced', lane });
}
