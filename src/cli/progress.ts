import { formatPlace } from '../order.js';
import type { Finding } from '../report/finding.js';
import { clipped, oneLine, plural, printable } from '../report/text.js';
import type { TestProgress } from '../shuffle/tally.js';

const REDRAW_MILLISECONDS = 100;
/** A log gets a line only this often, so that a short run leaves none. */
const LOG_MILLISECONDS = 10_000;
const MAX_NAME_LENGTH = 160;

function describeTests({ tests, totalTests, files, totalFiles }: TestProgress): string {
  if (totalTests) return `${tests} of ${plural(totalTests, 'test')}`;
  if (totalFiles) return `${files} of ${plural(totalFiles, 'file')}, ${plural(tests, 'test')}`;
  return tests > 0 ? `${plural(tests, 'test')} done` : '';
}

/** Says what is going on: one line that is redrawn on a terminal, and an occasional line in a log. */
export class Progress {
  private readonly startedAt = Date.now();
  private shownAt = this.startedAt;
  private message = '';
  private tests = '';
  private readonly causes = new Set<string>();
  private timer?: NodeJS.Timeout | undefined;
  private readonly redraws: boolean;

  constructor(private readonly stream: NodeJS.WriteStream) {
    this.redraws = Boolean(stream.isTTY) && process.env['TERM'] !== 'dumb';
  }

  readonly show = (message: string): void => {
    [this.message, this.tests] = [message, ''];
    this.keepDrawing();
  };

  readonly count = (progress: TestProgress): void => {
    this.tests = describeTests(progress);
    this.keepDrawing();
  };

  /** Each cause gets one line, with the first test that it was seen to break. */
  readonly cause = ({ origin, source, risk, tests: [test] }: Finding): void => {
    const place = formatPlace(origin);
    if (this.causes.has(place)) return;
    this.causes.add(place);
    const broken = clipped([test?.file, test?.name].filter(Boolean).join(' > '), MAX_NAME_LENGTH);
    this.note(oneLine(`Cause ${this.causes.size}: ${place}  ${source}, ${risk}, breaks ${broken}`));
    this.keepDrawing();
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

  private keepDrawing(): void {
    this.timer ??= setInterval(() => this.draw(), 1000).unref();
    this.draw();
  }

  private draw(): void {
    const now = Date.now();
    if (now - this.shownAt < (this.redraws ? REDRAW_MILLISECONDS : LOG_MILLISECONDS)) return;
    this.shownAt = now;
    const causes = this.causes.size > 0 && `${plural(this.causes.size, 'cause')} so far`;
    const counts = ['', ...[this.tests, causes].filter(Boolean)].join(', ');
    const start = `[${Math.round((now - this.startedAt) / 1000)}s] ${oneLine(this.message || 'Running the tests')}`;
    if (!this.redraws) return void this.stream.write(`${start}${counts}\n`);
    // On a narrow terminal the words give way to the counts.
    const width = (this.stream.columns || 80) - 1;
    const line = clipped(start, Math.max(width - counts.length, width / 3)) + counts;
    this.stream.write(`\r\x1b[K${line.slice(0, width)}`);
  }
}
