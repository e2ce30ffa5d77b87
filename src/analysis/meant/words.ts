import { isAboutOrder } from '../fixed/test-titles.js';

/** `pendingJobQueue` and `PENDING_JOB_QUEUE` are both "pending job queue". */
const spaced = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/([A-Z]+)([A-Z][a-z])/g, '$1 $2')
    .replace(/[^A-Za-z\d]+/g, ' ')
    .trim()
    .toLowerCase();

/** Only as the last word: a `jobQueue` is a queue, and `queueNames` are not. */
const SEQUENCE =
  /\b(?:queue|deque|stack|log|journal|history|timeline|pipeline|chain|sequence|middlewares?|interceptors|steps|stages|phases|migrations|breadcrumbs|ranking|leaderboard|playlist)(?: (?:map|set|list))?$/;
const ORDERED =
  /\b(?:fifo|lifo|lru|mru|ordered|permute|reversed?|recents?|recently|topo|toposort|topsort|topological\w*|preorder|postorder|bfs|dfs|in order|(?:load|build|execution|run|start|boot|init|overall|dependency|insertion|key|column|display|render|tab|call|pre|post) order)\b/;
const SORTED = /^(?:sort|rank|order by|alphabeti[sz]e)\b|\b(?:sorted|ranked|alphabetical(?:ly)?)\b|\w sort$/;
/** What a sort is told, and no result of one. */
const ABOUT_SORTING = /^(?:is|should|can|has|parse|un) |^sort (?:options?|params?|config|spec|directions?|fields?|by)$/;

export const namesAnOrder = (name: string): boolean => SEQUENCE.test(spaced(name)) || ORDERED.test(spaced(name));

export const promisesSort = (name: string): boolean => SORTED.test(spaced(name)) && !ABOUT_SORTING.test(spaced(name));

/** What a query or a call is told to sort by. */
export const asksForSort = (name: string): boolean => /^(?:order|sort) by$/.test(spaced(name)) || promisesSort(name);

const DISCIPLINE =
  /\b(?:orders? ?by|sort ?by|(?:a|de)scending|fifo|lifo|lru|mru|first[ -]in\b|first[ -]come|(?:breadth|depth)[ -]first|bfs|dfs|topo(?:sort|logical\w*)|topsort|(?:pre|post)-?order)\b/i;

const PLACING = String.raw`(?:run|execut|plac|put|com|go|appear|invok|call|fir|appl|list|insert|emit|load|render|start|visit|process|yield)\w*`;
/** In "after deleting a key" and "before it is saved" the word tells when, and not where. */
const NO_CLAUSE = String.raw`(?! (?:\w+ing|an?|it|they|each|every)\b)(?!.*\b(?:is|are|was|were|has|have)\b)(?!.*(?:ion|\(\)|ed)$)`;

const POSITION = new RegExp(
  [
    String.raw`\b(?:most|least) recent(?:ly)?\b|\b(?:oldest|newest)\b`,
    String.raw`\w (?:first|last)(?:$|[,;]| (?:and|then|when|if|in)\b)`,
    String.raw`\b(?:at|to) the (?:very )?(?:end|front|back|start|beginning|top|bottom|head|tail)\b`,
    String.raw`\b(?:prepend\w*|revers(?:e[sd]?|ing)|in (?:sequence|turn)|sequential(?:ly)?|one after|ahead of|preced(?:es?|ence))\b`,
    String.raw`\bordered (?:results?|lists?|items|rows|output|values)\b|\border-only\b`,
    String.raw`\b(?:by|highest|lowest|higher|lower) priority\b`,
    String.raw`\b(?:keep|kept|retain|preserv|maintain|chang|same)\w* (?:\w+ ){0,3}(?:positions?|place)\b`,
    String.raw`(?<!\b(?:an|the|new|per|one|this|their|my) )\border$`,
    String.raw`\b${PLACING}\b.* (?:before|after)\b${NO_CLAUSE}`,
  ].join('|'),
  'i',
);

const DISCLAIMED =
  /\b(?:any|no particular|regardless of|ignor\w+|independent of|irrespective of)(?: \w+){0,2} order|\b(?:without|no) (?:an? )?(?:order|sort)/i;

/** Whether a suite's title says that order is its subject. */
export const suiteSpeaksOfOrder = (title: string): boolean =>
  !DISCLAIMED.test(title) && (isAboutOrder(title) || DISCIPLINE.test(title));

/** The same of a test's title, message or comment, where less plain words count too. `items` are those it expects. */
export function speaksOfOrder(text: string, items: readonly string[] = []): boolean {
  if (DISCLAIMED.test(text)) return false;
  const mentionsItem = (part: string): boolean =>
    items.some((item) => item.length > 1 && ` ${spaced(part)} `.includes(` ${spaced(item)} `));
  const sides = text.split(/\b(?:before|after|then|followed by)\b/i);
  return suiteSpeaksOfOrder(text) || POSITION.test(text) || sides.filter(mentionsItem).length > 1;
}
