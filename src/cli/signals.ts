import { constants } from 'node:os';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Under npx one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MILLISECONDS = 300;

export const statusAfter = (name: NodeJS.Signals): number => 128 + constants.signals[name];

/** The first signal aborts, which leaves time for a report. The second exits, and only listeners of `exit` clean up. */
export function abortOnSignals(interruption: AbortController): AbortSignal {
  let firstAt: number | undefined;
  for (const name of STOP_SIGNALS)
    process.on(name, () => {
      firstAt ??= performance.now();
      if (performance.now() - firstAt > ECHO_MILLISECONDS) process.exit(statusAfter(name));
      interruption.abort(name);
    });
  return interruption.signal;
}
