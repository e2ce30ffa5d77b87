// AVA has no reporters but its own, which listen to the events that are read here.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Channel } from '../../runtime/channel.js';
import type { TestRecord } from '../../runtime/protocol.js';
import { isInShard, selectionOf } from '../adapter.js';
import { beginStep } from '../step.js';

interface SerializedError {
  message?: string;
  stack?: string;
  formattedError?: string;
  formattedDetails?: { label: string; formatted: string }[];
  /** The same before AVA 6. */
  values?: SerializedError['formattedDetails'];
}

interface StateChange {
  type: string;
  testFile?: string;
  title?: string;
  skip?: boolean;
  todo?: boolean;
  err?: SerializedError;
}

/** In AVA 8 an event comes wrapped. */
type Listen<Data> = (name: string, listener: (event: Data | { name: string; data: Data }) => void) => void;

interface Run {
  files: string[];
  status: { on: Listen<StateChange> };
}

interface Api {
  options: { require?: unknown[] };
  on: Listen<Run>;
  run(...args: unknown[]): unknown;
}

/** Nothing may be written, or skipped after a failure. The cache holds which files failed last. */
const OVERRIDES = { failFast: false, updateSnapshots: false, cacheEnabled: false };
const BREAKS_FILE =
  /^(?:hook-failed|uncaught-exception|unhandled-rejection|internal-error|missing-ava-import|process-exit|worker-failed)$/;

const dataOf = <Data extends object>(event: Data | { data: Data }): Data => ('data' in event ? event.data : event);

function failureOf({ type, err = {} }: StateChange): Pick<TestRecord, 'outcome' | 'message' | 'stack'> {
  const details = (err.formattedDetails ?? err.values ?? []).map(({ label, formatted }) => `${label}\n${formatted}`);
  const message = [err.message, err.formattedError, ...details].filter(Boolean).join('\n');
  return { outcome: 'failed', message: message || type, stack: err.stack };
}

function reporter({ send }: Channel): (change: StateChange) => void {
  const breaks = new Map<string, StateChange>();
  return (change) => {
    const { type, testFile: file, title = '' } = change;
    if (!file) return;
    const common = { type: 'test', lane: file, file, outcome: 'passed' } as const;
    if (type === 'test-passed') send({ ...common, titles: [title] });
    else if (type === 'test-failed') send({ ...common, titles: [title], ...failureOf(change) });
    else if (BREAKS_FILE.test(type) && !breaks.has(file)) breaks.set(file, change);
    if (type !== 'worker-finished' && type !== 'worker-failed') return;
    const broken = breaks.get(file);
    send({ ...common, titles: [], container: true, ...(broken && failureOf(broken)) });
  };
}

function selectFiles({ files }: Run, { plan, send }: Channel, setupFiles: string[]): void {
  const isSelected = selectionOf(plan, setupFiles);
  const selected = files.filter((file) => isSelected(file) && isInShard(plan, file));
  // AVA's reporter throws at the end of a run that has lost all its files.
  if (selected.length === 0 && files.length > 0) process.exit(0);
  // AVA goes on to run this very list.
  files.splice(0, Infinity, ...selected);
  send({ type: 'planned', files: files.length });
}

function follow(prototype: Api, channel: Channel, name: string): void {
  const run = Reflect.get(prototype, 'run');
  prototype.run = function (this: Api, ...args) {
    channel.send({ type: 'runner', name });
    beginStep(channel);
    Object.assign(this.options, OVERRIDES);
    const setupFiles = (this.options.require ?? []).flatMap((entry) => String([entry].flat()[0]));
    this.on('run', (event) => {
      const report = reporter(channel);
      selectFiles(dataOf(event), channel, setupFiles);
      dataOf(event).status.on('stateChange', (change) => report(dataOf(change)));
    });
    return run.apply(this, args);
  };
}

/** AVA's modules await at their top, so they cannot be required, and its script has to wait until they are imported. */
export function followRun(channel: Channel, script: string, name: string): void {
  const loader = Module as unknown as { runMain: (main: string) => void };
  const { runMain } = loader;
  loader.runMain = (main) =>
    void import(new URL('../lib/api.js', pathToFileURL(script)).href).then((api: { default: { prototype: Api } }) => {
      follow(api.default.prototype, channel, name);
      runMain(main);
    });
}
