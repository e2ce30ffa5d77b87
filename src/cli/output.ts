import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../project/input-error.js';
import { relativePath } from '../project/paths.js';
import { ownCommand, shellWord } from '../report/commands.js';
import type { Report } from '../report/finding.js';
import { formatJson } from '../report/formats/json.js';
import type { TerminalOptions } from '../report/formats/terminal.js';
import type { FormatName, Output } from './flags.js';

export interface OutputFlags {
  format?: readonly Output[];
  verbose?: boolean;
  color?: boolean;
}

export function terminalOptions({ color, verbose = false }: OutputFlags): TerminalOptions {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== '0' : !NO_COLOR && Boolean(process.stdout.isTTY) && TERM !== 'dumb';
  const cwd = process.cwd();
  const command = ownCommand(cwd)
    .map((word) => shellWord(word))
    .join(' ');
  return { cwd, color: color ?? isWanted, width: Math.min(process.stdout.columns || 100, 100), verbose, command };
}

/** GitHub wants paths from the top of the checkout, wherever the job runs. */
function fromTopOfCheckout(file: string): string {
  const workspace = process.env['GITHUB_WORKSPACE'];
  return workspace && !relativePath(workspace, '.').startsWith('..') ? relativePath(workspace, file) : file;
}

const FORMATTERS: Record<FormatName, (report: Report, terminal: TerminalOptions) => string | Promise<string>> = {
  terminal: (report, terminal) => {
    const formats = module.require('../report/formats/terminal.js') as typeof import('../report/formats/terminal.js');
    return new formats.TerminalFormat(terminal).report(report);
  },
  json: formatJson,
  sarif: async (report) => {
    const { RULES } = await import('../rules/index.js');
    return (await import('../report/formats/sarif.js')).formatSarif(report, RULES, fromTopOfCheckout);
  },
  github: async (report) => (await import('../report/formats/github.js')).formatGithub(report, fromTopOfCheckout),
  html: async (report, terminal) => (await import('../report/formats/html/page.js')).formatHtml(report, terminal),
  junit: async (report) => (await import('../report/formats/junit.js')).formatJunit(report),
  markdown: async (report, { verbose }) =>
    (await import('../report/formats/markdown.js')).formatMarkdown(report, verbose),
};

/** Writes the report in each format asked for. Unless one of them takes standard output, the terminal report does. */
export async function writeReport(
  report: Report,
  flags: OutputFlags,
  formatters: Partial<typeof FORMATTERS> = {},
): Promise<void> {
  const { format = [] } = flags;
  const outputs = format.some(({ file }) => !file) ? format : [{ name: 'terminal' } as Output, ...format];
  // Standard output first, so that a file that cannot be written loses nothing.
  for (const { name, file } of outputs.toSorted((a, b) => Number(Boolean(a.file)) - Number(Boolean(b.file)))) {
    const text = await (formatters[name] ?? FORMATTERS[name])(
      report,
      terminalOptions(file ? { ...flags, color: false } : flags),
    );
    if (!file) process.stdout.write(text);
    else {
      try {
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, text);
      } catch (error) {
        throw new InputError(`${file} cannot be written (${(error as NodeJS.ErrnoException).code})`);
      }
    }
  }
}
