import type { Paint } from '../../report/formats/terminal-entry.js';
import { oneLine } from '../../report/text.js';

/** The person pressed Ctrl-C or Escape, or a signal came. */
export class Cancelled extends Error {}

export type Keys<Key extends string> = readonly (readonly [key: Key, label: string])[];

export class Prompts {
  constructor(
    private readonly paint: Paint,
    private readonly width: number,
    private readonly signal: AbortSignal,
  ) {}

  async key<Key extends string>(keys: Keys<Key>): Promise<Key> {
    const { SelectKeyPrompt, isCancel } = await import('@clack/core');
    const { green } = this.paint;
    const menu = this.menu(keys);
    const answer = await new SelectKeyPrompt({
      options: keys.map(([value]) => ({ value })),
      caseSensitive: true,
      signal: this.signal,
      render() {
        const label = keys.find(([key]) => key === this.value)?.[1];
        return this.state === 'submit' ? (label ? green(`→ ${label}`) : '') : menu;
      },
    }).prompt();
    if (isCancel(answer)) throw new Cancelled();
    // Enter chooses nothing, so that no slip edits a file.
    return keys.find(([key]) => key === answer)?.[0] ?? this.key(keys);
  }

  /** None if the person gives no text, or backs out. */
  async text(question: string): Promise<string | undefined> {
    const { TextPrompt, isCancel } = await import('@clack/core');
    const { bold } = this.paint;
    const answer = await new TextPrompt({
      signal: this.signal,
      render() {
        const isOver = this.state === 'submit' || this.state === 'cancel';
        return `${bold(question)} ${isOver ? oneLine(this.userInput) : this.userInputWithCursor}`;
      },
    }).prompt();
    return isCancel(answer) ? undefined : answer?.trim() || undefined;
  }

  private menu(keys: Keys<string>): string {
    const { bold, cyan } = this.paint;
    let used = 0;
    const parts = keys.map(([key, label], index) => {
      const length = `[${key}] ${label}  `.length;
      const isNewLine = index > 0 && used + length > this.width;
      used = isNewLine ? length : used + length;
      return `${index === 0 ? '' : isNewLine ? '\n' : '  '}${bold(cyan(`[${key}]`))} ${label}`;
    });
    return parts.join('');
  }
}
