import picocolors from 'picocolors';
import type { OpenCause } from '../../api/review/last-run.js';
import { originOf, type ReviewSession } from '../../api/review/session.js';
import { formatPlace } from '../../order.js';
import type { TerminalOptions } from '../../report/formats/terminal.js';
import { oneLine, plural, withoutLogCommands } from '../../report/text.js';
import type { Progress } from '../progress.js';
import { Prompts, type Keys } from './prompts.js';
import { entryOf, Screens, type Offers } from './screens.js';

const isUnproven = (cause: OpenCause): boolean => entryOf(cause).cause.rank === 'unproven';

/** Asks about one cause after another, and then has the edits made. */
export class Walk {
  private readonly screens: Screens;
  private readonly prompts: Prompts;

  constructor(
    private readonly session: ReviewSession,
    terminal: TerminalOptions,
    private readonly progress: Progress,
    signal: AbortSignal,
  ) {
    this.screens = new Screens(terminal);
    this.prompts = new Prompts(picocolors.createColors(terminal.color), terminal.width, signal);
  }

  async run(): Promise<void> {
    const { session } = this;
    if (session.decided.length > 0) await this.askAboutEarlier();
    // What an edit does not settle comes up again, without that edit on offer.
    for (let causes = session.open.filter(({ choice }) => !choice); ;) {
      const goesOn = await this.askAboutAll(causes);
      for (const cause of session.dropOvertaken())
        this.say(`${oneLine(formatPlace(originOf(cause)))} is left open, since its files have changed.\n`);
      if (session.decided.length === 0) break;
      this.say(`\nMaking the edits for ${plural(session.decided.length, 'cause')}…\n`);
      const applied = await session.apply();
      this.say(this.screens.applied(applied));
      if (!goesOn) break;
      causes = applied.left;
    }
    this.say(this.screens.ending(session));
  }

  private say(text: string): void {
    this.progress.clear();
    process.stdout.write(withoutLogCommands(text));
  }

  private async askAboutEarlier(): Promise<void> {
    const { decided } = this.session;
    const rows = decided.map(({ choice }) => `  ${choice!.way} ${oneLine(choice!.origin)}\n`);
    this.say(`Decided earlier, and not yet made:\n${rows.join('')}`);
    const key = await this.prompts.key([
      ['k', 'keep these'],
      ['o', 'start over'],
    ]);
    if (key === 'o') for (const cause of decided) this.session.decide(cause, undefined);
  }

  /** Returns false if the person has quit. */
  private async askAboutAll(causes: readonly OpenCause[]): Promise<boolean> {
    const unproven = causes.filter(isUnproven);
    const proven = causes.filter((cause) => !isUnproven(cause));
    if (!(await this.askAboutEach(proven))) return false;
    if (unproven.length < 2) return this.askAboutEach(unproven);
    this.say(this.screens.unproven(unproven));
    const key = await this.prompts.key([
      ...(this.session.baselineFile ? ([['a', 'accept them all']] as const) : []),
      ['w', 'walk through them'],
      ['n', 'skip them'],
      ['q', 'quit'],
    ]);
    if (key === 'a') this.session.accept(unproven);
    return key === 'w' ? this.askAboutEach(unproven) : key !== 'q';
  }

  private async askAboutEach(causes: readonly OpenCause[]): Promise<boolean> {
    for (const [index, cause] of causes.entries()) {
      const outcome = await this.askAbout(cause, `${index + 1}/${causes.length}`, causes.length - index);
      if (outcome === 'accept-rest') this.session.accept(causes.slice(index));
      if (outcome !== 'next') return outcome !== 'quit';
    }
    return true;
  }

  private async askAbout(
    cause: OpenCause,
    position: string,
    remaining: number,
  ): Promise<'next' | 'accept-rest' | 'quit'> {
    const { session } = this;
    const origin = formatPlace(originOf(cause));
    let offers = await this.offersFor(cause, false);
    const show = (isWhole: boolean): void =>
      this.say(`${this.screens.cause(cause, position, session.changedFiles(cause), offers, isWhole)}\n`);
    show(false);
    for (;;) {
      const key = await this.prompts.key(this.keysFor(cause, offers, remaining));
      switch (key) {
        case 'r':
        case 's':
          session.decide(cause, { origin, way: key === 'r' ? 'relax' : 'sort' });
          return 'next';
        case 'm': {
          const reason = await this.prompts.text('Why is this order meant?');
          if (reason === undefined) break;
          session.decide(cause, { origin, way: 'mark', reason });
          return 'next';
        }
        case 'a':
          session.accept([cause]);
          return 'next';
        case 't':
          offers = await this.offersFor(cause, true);
          this.say(`\n${this.screens.offers(offers, false)}\n\n`);
          break;
        case 'd':
          show(true);
          break;
        default:
          return ({ A: 'accept-rest', n: 'next', q: 'quit' } as const)[key];
      }
    }
  }

  private keysFor(
    cause: OpenCause,
    { relax, sort }: Offers,
    remaining: number,
  ): Keys<'r' | 's' | 'm' | 'a' | 'A' | 'n' | 't' | 'd' | 'q'> {
    const { session } = this;
    const keys = [
      ['r', 'relax the tests', relax?.diff || (relax?.needsTests && !relax.reason)],
      ['s', 'sort at the origin', sort?.diff],
      ['m', 'mark as meant', session.allows(cause, 'mark')],
      ['a', 'accept into the baseline', session.baselineFile],
      ['n', 'skip', true],
      ['t', 'run its tests for the diff', relax?.needsTests || sort?.needsTests],
      ['d', 'details', true],
      ['A', `accept all ${remaining}`, session.baselineFile && remaining > 1],
      ['q', session.decided.length > 0 ? 'make the edits and quit' : 'quit', true],
    ] as const;
    return keys.filter(([, , isOffered]) => isOffered).map(([key, label]) => [key, label]);
  }

  private async offersFor(cause: OpenCause, runsTests: boolean): Promise<Offers> {
    const offers: Offers = {};
    for (const way of ['relax', 'sort'] as const)
      if (this.session.allows(cause, way)) offers[way] = await this.session.offer(cause, way, runsTests);
    return offers;
  }
}
