import { createHash } from 'node:crypto';
import { groupBy } from '../../../multimap.js';
import { entriesByOrigin, type Entry } from '../../causes.js';
import type { Report } from '../../finding.js';
import { oneLine } from '../../text.js';
import { describeNotes } from '../../unread.js';
import { RANK_WORDS } from '../cause-words.js';
import { sourceLines } from '../code-frame.js';
import { describeResults, describeWork } from '../summary.js';
import { causeSection, copyable, type PageContext } from './cause.js';
import { Markup, markup } from './markup.js';
import { picture } from './picture.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

function causes(entries: readonly Entry[], context: PageContext): Markup {
  // @ordered: the most urgent first
  const sections = [...groupBy(entries, ({ cause }) => cause.rank)].map(
    ([rank, group]) => markup`<section class="rank ${rank}">
      <h2>${RANK_WORDS[rank].title} <small>${RANK_WORDS[rank].meaning}</small></h2>
      ${group.map((entry) => causeSection(entry, entry === entries[0], context))}
    </section>`,
  );
  return markup`${picture(entries)}
    ${copyable('Settle each with one key', `${context.command} review`)}
    <div class="filter" role="search">
      <input type="search" aria-label="Filter the causes" placeholder="Filter by file, test or code (press /)">
      <output aria-live="polite"></output>
    </div>
    ${sections}`;
}

/** One page that needs nothing else. Without its script it lacks only the filter and the copy buttons. */
export function formatHtml(report: Report, { cwd, command = 'orderproof' }: { cwd: string; command?: string }): string {
  const files = new Map<string, string[] | undefined>();
  const linesOf = (file: string): string[] | undefined => {
    if (!files.has(file)) files.set(file, sourceLines(cwd, file));
    return files.get(file);
  };
  const entries = entriesByOrigin(report.findings);
  const problems = report.problems.map(
    ({ file, message }) => markup`<li>${file && markup`<code>${oneLine(file)}</code> `}${oneLine(message)}</li>`,
  );
  const policy = `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}`;
  const page = markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>orderproof: ${describeResults(report)}</title>
      <style>${new Markup(STYLE)}</style>
    </head>
    <body>
      <header>
        <h1><small>orderproof</small> ${describeResults(report)}</h1>
        <p>${oneLine(describeWork(report).join(' '))}</p>
        ${describeNotes(report.summary).map((note) => markup`<p>Note: ${oneLine(note)}</p>`)}
      </header>
      <main>
        ${problems.length > 0 && markup`<details class="problems"${entries.length === 0 && markup` open`}><summary>Problems: what could not be judged</summary><ul>${problems}</ul></details>`}
        ${entries.length > 0 && causes(entries, { command, linesOf })}
      </main>
      ${entries.length > 0 && markup`<script>${new Markup(SCRIPT)}</script>`}
    </body>
    </html>`;
  return `${page.text}\n`;
}
