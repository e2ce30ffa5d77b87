import { oneLine, printable } from '../report/text.js';

const REDRAW_MILLISECONDS = 100;
/** A log gets a line only this often, so that a short run leaves none. */
const LOG_MILLISECONDS = 10_000;

/** Says what is going on: one line that is redrawn on a terminal, and an occasional line in a log. */
export class Progress {
  private readonly startedAt = Date.now();
  private shownAt = this.startedAt;
  private message = '';
  private timer?: NodeJS.Timeout | undefined;
  private readonly redraws: boolean;

  constructor(private readonly stream: NodeJS.WriteStream) {
    this.redraws = Boolean(stream.isTTY) && process.env['TERM'] !== 'dumb';
  }

  readonly show = (message: string): void => {
    this.message = message;
    this.timer ??= setInterval(() => this.draw(), 1000).unref();
    this.draw();
  };

  readonly note = (text: string): void => {
    this.clear();
    this.stream.write(`${printable(text)}\n`);
  };

  clear(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.redraws && this.shownAt > this.startedAt) this.stream.write('\r\x1b[K');
  }

  private draw(): void {
    const now = Date.now();
    if (now - this.shownAt < (this.redraws ? REDRAW_MILLISECONDS : LOG_MILLISECONDS)) return;
    this.shownAt = now;
    const line = `[${Math.round((now - this.startedAt) / 1000)}s] ${oneLine(this.message)}`;
    this.stream.write(this.redraws ? `\r\x1b[K${line.slice(0, (this.stream.columns || 80) - 1)}` : `${line}\n`);
  }
}
