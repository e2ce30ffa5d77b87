import { printable, unicodeEscape } from '../text.js';

/** Safe to print in a log. The escapes are JSON's own, so a parser gets every string back as it was. */
export const formatJson = (report: object): string =>
  `${printable(JSON.stringify(report, undefined, 2), unicodeEscape)}\n`;
