import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload, type SourceMapping } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Project } from '../syntax/project.js';
import type { Node } from '../syntax/ast.js';
import type { SourceModule } from '../syntax/source-module.js';

// Captured now: this runs while tests, and their mocks, are live.
const read = readFileSync;

/** Where a node of compiled code was written. None for what the compiler added, or if that file is gone. */
export type FindOriginal = (node: Node) => { module: SourceModule; offset: number } | undefined;

function lastComment({ file, text, comments }: SourceModule): string {
  // Vite has overwritten the comment with spaces by the time that we get the text.
  const written = /^\s+$/.test(text.slice(-20)) ? read(file, 'utf8') : undefined;
  return written?.slice(written.lastIndexOf('//# ') + 2) ?? comments.at(-1)?.value ?? '';
}

function readMap(compiled: SourceModule): { map: SourceMap; base: URL } | undefined {
  try {
    const [, reference] = /^[#@] sourceMappingURL=(\S+)/.exec(lastComment(compiled)) ?? [];
    if (!reference) return undefined;
    const [, inline] = /^data:.*;base64,(.*)/.exec(reference) ?? [];
    const url = new URL(inline ? '' : reference, pathToFileURL(compiled.file));
    const payload = JSON.parse(
      inline ? Buffer.from(inline, 'base64').toString() : read(url, 'utf8'),
    ) as SourceMapPayload;
    const root = payload.sourceRoot ? payload.sourceRoot.replace(/\/?$/, '/') : '';
    return { map: new SourceMap(payload), base: new URL(root, url) };
  } catch {
    // Without a usable map, the compiled file is the best place to name.
    return undefined;
  }
}

/** For a suite that tests its build output: people mark and repair the source, so that is where a site must lie. */
export function originalsOf(compiled: SourceModule, project: Project): FindOriginal | undefined {
  const found = compiled.file.includes('node_modules') ? undefined : readMap(compiled);
  if (!found) return undefined;
  return (node) => {
    const { line, column } = compiled.placeOf(node);
    const entry: Partial<SourceMapping> = found.map.findEntry(line - 1, column - 1);
    const { generatedLine, originalSource, originalLine = 0, originalColumn = 0 } = entry;
    if (generatedLine !== line - 1 || !originalSource || !URL.canParse(originalSource, found.base.href))
      return undefined;
    const url = new URL(originalSource, found.base);
    const module = url.protocol === 'file:' ? project.tryOpen(fileURLToPath(url)) : undefined;
    const offset = module ? module.lines.startOf(originalLine + 1) + originalColumn : NaN;
    return module && offset < module.text.length ? { module, offset } : undefined;
  };
}
