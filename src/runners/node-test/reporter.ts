import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TestEvent } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';
import { openChannel } from '../../runtime/channel.js';
import { beginStep } from '../step.js';
import { fileRunFor } from './file-order.js';

type Failure = Error & { failureType?: string; cause?: unknown };

function realFile(path: string | undefined): string {
  const file = path?.startsWith('file:') ? fileURLToPath(path) : (path ?? '');
  return file && existsSync(file) ? realpathSync(file) : file;
}

async function* report(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  const channel = openChannel();
  if (channel) beginStep(channel);
  const open: string[] = [];
  const errorOutput = new Map<string, string>();
  for await (const event of events) {
    if (event.type === 'test:stderr')
      errorOutput.set(
        realFile(event.data.file),
        (errorOutput.get(realFile(event.data.file)) ?? '') + event.data.message,
      );
    if (event.type === 'test:start') open.splice(event.data.nesting, Infinity, event.data.name);
    // Output shows the waiting orderproof process that the tests are alive.
    if (event.type === 'test:dequeue' || event.type === 'test:complete') yield '.';
    if (!channel || (event.type !== 'test:pass' && event.type !== 'test:fail')) continue;

    const { name, nesting, details, skip, todo } = event.data;
    const named = realFile(event.data.file);
    const isFile = nesting === 0 && realFile(resolve(name)) === named;
    const file = isFile ? fileRunFor(channel.plan, named) : named;
    if (!isFile) channel.send({ type: 'runner', name: 'node:test' });
    const error = event.type === 'test:fail' ? (event.data.details.error as Failure) : undefined;
    if (skip || todo || (isFile && !error)) continue;
    // A test that was cancelled with its parent, or that only has a failing subtest, has not failed itself.
    if (error?.failureType === 'cancelledByParent' && nesting > 0) continue;
    const cause = (typeof error?.cause === 'object' && error.cause ? error.cause : error) as Failure | undefined;
    const titles = isFile ? [] : [...open.slice(0, nesting), name];
    const crash = isFile ? /^\w*Error\b[^]*/m.exec(errorOutput.get(named) ?? '')?.[0] : undefined;
    channel.send({
      type: 'test',
      lane: file,
      file,
      titles,
      ...(isFile || details.type === 'suite' ? { container: true } : { scope: titles.join(' > ') }),
      outcome: error && error.failureType !== 'subtestsFailed' ? 'failed' : 'passed',
      message: crash ?? cause?.message,
      stack: crash ?? cause?.stack,
    });
  }
}

export = report;
