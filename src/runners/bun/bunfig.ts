const PRELOAD = /^([ \t]*(?:test\.)?preload[ \t]*=[ \t]*)(?:\[|("(?:\\.|[^"\\])*"|'[^']*'))/gm;
const SWITCHED_OFF = /^([ \t]*(?:test\.)?(?:coverage|randomize|onlyFailures)[ \t]*=[ \t]*)true\b/gm;
/** Bun refuses a seed without `randomize`, and a report that is named here takes the place of ours. */
const LEFT_OUT = /^[ \t]*(?:test\.)?(?:seed|reporter|(?:reporter\.)?junit)[ \t]*=.*/gm;

/** The preloads of a `bunfig.toml` run before any flag's, and what they import would escape the instrumentation. */
export function withOurPreload(config: string, preload: string): string {
  const ours = JSON.stringify(preload);
  return config
    .replace(PRELOAD, (_, key: string, only?: string) => `${key}[${ours}, ${only ? `${only}]` : ''}`)
    .replace(SWITCHED_OFF, '$1false')
    .replace(LEFT_OUT, '');
}

export const preloadsIn = (config: string): string[] =>
  [...config.matchAll(PRELOAD)].flatMap(({ 0: start, 2: only, index }) => {
    const list = only ?? config.slice(index + start.length, config.indexOf(']', index));
    return [...list.matchAll(/"([^"]*)"|'([^']*)'/g)].map(([, double, single]) => double ?? single!);
  });
