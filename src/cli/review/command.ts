import { ReviewSession, type ReviewOptions } from '../../api/review/session.js';
import { oneLine, plural } from '../../report/text.js';
import { terminalOptions, type OutputFlags } from '../output.js';
import type { Progress } from '../progress.js';
import { statusAfter } from '../signals.js';
import { Cancelled } from './prompts.js';
import { Screens } from './screens.js';
import { Walk } from './walk.js';

export interface ReviewFlags extends ReviewOptions, OutputFlags {
  accept?: readonly string[];
  signal: AbortSignal;
}

export async function runReview(flags: ReviewFlags, progress: Progress): Promise<number> {
  const { command, style, verify, signal, onProgress, onTests, onWarning, accept } = flags;
  const session = new ReviewSession({ command, style, verify, signal, onProgress, onTests, onWarning });
  const terminal = terminalOptions(flags);
  if (accept) {
    const causes = session.causesAt(accept);
    session.accept(causes);
    process.stdout.write(`Accepted ${plural(causes.length, 'cause')} into ${oneLine(session.baselineFile!)}.\n`);
    return 0;
  }
  if (session.open.length === 0) {
    process.stdout.write(new Screens(terminal).ending(session).trimStart());
    return 0;
  }
  if (!process.stdin.isTTY || !process.stdout.isTTY || process.env['TERM'] === 'dumb') {
    process.stdout.write(new Screens(terminal).commands(session));
    return 2;
  }
  try {
    await new Walk(session, terminal, progress, signal).run();
    return session.failsGate ? 1 : 0;
  } catch (error) {
    progress.clear();
    const { length } = session.decided;
    if (length > 0)
      process.stdout.write(`\nKept ${plural(length, 'decision')}. The next \`review\` makes the edits.\n`);
    if (error instanceof Cancelled && !signal.aborted) return statusAfter('SIGINT');
    throw error;
  }
}
