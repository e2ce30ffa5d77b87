import type { spawnSync } from 'node:child_process';
import { onLoad } from '../on-load.js';
import type { Wrapper } from './wrapper.js';

interface Parsed {
  _: unknown[];
}

interface ArgumentParser {
  buildYargs(): { parse(words: string[]): Parsed };
  hideInstrumenteeArgs(): string[];
  hideInstrumenterArgs(parsed: Parsed): string[];
}

/** Coverage of instrumented code, or of part of a suite, must replace no report and miss no threshold. */
export const c8: Wrapper = {
  script: /\/c8\/bin\/c8\.js$/,
  prepare() {
    onLoad<ArgumentParser>(/\/c8\/lib\/parse-args\.js$/, (parser) => {
      const parsed = parser.buildYargs().parse(parser.hideInstrumenteeArgs());
      if (parsed._.length === 0) return parser;
      if (parsed._[0] === 'report' || parsed._[0] === 'check-coverage') process.exit(0);
      const [program = '', ...args] = parser.hideInstrumenterArgs(parsed);
      const { sync } = module.require('cross-spawn') as { sync: typeof spawnSync };
      const { status, error } = sync(program, args, { stdio: 'inherit' });
      if (error) throw error;
      process.exit(status ?? 1);
    });
  },
};
