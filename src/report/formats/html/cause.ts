import { formatPlace, type Place } from '../../../order.js';
import { suits, type Entry } from '../../causes.js';
import { commandsFor } from '../../commands.js';
import { clipped, oneLine, plural } from '../../text.js';
import { describeReach, describeSign, nameOfTest } from '../cause-words.js';
import { markup, type Content, type Markup } from './markup.js';
import { cellOf } from './picture.js';

export interface PageContext {
  /** How the user starts orderproof. */
  command: string;
  /** None if the file is gone. */
  linesOf(file: string): readonly string[] | undefined;
}

const MAX_FRAMES = 3;
const MAX_LINE_LENGTH = 200;
const LINES_AROUND = 2;

function step(title: string, place: Place, context: PageContext, after?: Content): Markup {
  const first = Math.max(1, place.line - LINES_AROUND);
  const lines = context.linesOf(place.file)?.slice(first - 1, place.line + LINES_AROUND) ?? [];
  const code = lines.map((text, index) => {
    const line = markup`<i>${first + index}</i>${clipped(text, MAX_LINE_LENGTH)}${'\n'}`;
    return first + index === place.line ? markup`<mark>${line}</mark>` : line;
  });
  return markup`<li>${title} <code>${oneLine(formatPlace(place))}</code>${code.length > 0 && markup`<pre>${code}</pre>`}${after}</li>`;
}

/** Our messages put code between backticks. */
const prose = (text: string): Content =>
  oneLine(text)
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 0 ? part : markup`<code>${part}</code>`));

const list = (title: string, items: readonly Content[]): Content =>
  items.length > 0 && markup`<h4>${title}</h4><ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

function path({ cause, lead, tests, places }: Entry, context: PageContext): Markup {
  const failsAt = tests[0]?.at;
  const failure = tests[0]?.message?.trim().replace(/\n\s*\n/g, '\n');
  const words = failure && markup`<pre class="failure">${failure}</pre>`;
  const isShown = (place: Place): boolean => place.file === failsAt?.file && place.line === failsAt.line;
  const others = places.filter((place) => !isShown(place) && !/^order-dependent-test$|^test-order/.test(place.rule));
  const framed = others.slice(0, failsAt ? MAX_FRAMES - 1 : MAX_FRAMES);
  const named = others.slice(framed.length).map((place) => markup`<code>${oneLine(formatPlace(place))}</code>`);
  return markup`<ol class="path">
      ${step('The order arises at', cause.origin, context)}
      ${lead.together?.map((place) => step('It matters only together with', place, context))}
      ${failsAt && step('A test fails at', failsAt, context, words)}
      ${framed.map((place) => step(`It is relied on (${place.rule}) at`, place, context))}
    </ol>${!failsAt && words}${list('Also relied on at', named)}`;
}

function orders({ lead: { evidence } }: Entry): Content {
  const { passed, failed } = evidence ?? {};
  if (!passed || !failed) return undefined;
  const side = (title: string, kind: string, items: readonly string[]): Markup =>
    markup`<div class="${kind}"><h4>${title}</h4><ol>${items.map((item, index) =>
      passed[index] === failed[index] ? markup`<li>${oneLine(item)}</li>` : markup`<li><b>${oneLine(item)}</b></li>`,
    )}</ol></div>`;
  return markup`<div class="orders">${side('Passes with', 'passes', passed)}${side('Fails with', 'fails', failed)}</div>`;
}

export const copyable = (title: string, command: string): Markup =>
  markup`<div class="command"><span>${title}</span><code>${oneLine(command)}</code><button aria-label="Copy: ${title}">Copy</button></div>`;

function commands({ cause, lead, findings }: Entry, { command }: PageContext): Content {
  const ways = commandsFor(command, formatPlace(cause.origin)).filter(({ way }) => suits(way, findings));
  return [lead.replay && copyable('Replay', lead.replay), ways.map(({ title, text }) => copyable(title, text))];
}

export function causeSection(entry: Entry, isOpen: boolean, context: PageContext): Markup {
  const { cause, lead, tests } = entry;
  return markup`<details class="cause" data-cell="${cellOf(entry)}"${isOpen && markup` open`}>
    <summary><code>${oneLine(formatPlace(cause.origin))}</code> <span>${oneLine(describeReach(entry))}</span></summary>
    <p>${prose(lead.message)}</p>
    <div class="columns">
      <div>${path(entry, context)}</div>
      <div>
        ${orders(entry)}
        ${list(
          'Signs that the order is meant',
          cause.meant.map((sign) => prose(describeSign(sign))),
        )}
        ${list(
          `Breaks ${plural(tests.length, 'test')}`,
          tests.map((test) => oneLine(nameOfTest(test))),
        )}
      </div>
    </div>
    ${commands(entry, context)}
  </details>`;
}
