// An ESLint rule for src: each part uses only parts above it, and no files import one another in a circle.
// It reads every relative path to a script, since runners load ours by `module.require`, `require.resolve` and templates too.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { parseSync, Visitor } from 'oxc-parser';

/** From the top down. The files beside these folders are above them all, but for the package's entry. */
export const PARTS = [
  'hash',
  'matchers',
  'project',
  'syntax',
  'libraries',
  'analysis',
  'report',
  'rewrites',
  'rules',
  'lint',
  'runtime',
  'instrument',
  'runners',
  'shuffle',
  'fix',
  'api',
  'cli',
  'index.ts',
];

/** The leading slash is that of `${__dirname}/../a.js`. */
const SCRIPT_PATH = /^\/?(\.\.?\/.*)\.([cm]?)js$/;

/** The source files that a text names. `require.resolve` only names one, for another program to load. */
function referencesIn(file, text) {
  const references = [];
  const onlyNamed = new Set();
  const note = (path, node) => {
    const [, stem, flavour] = SCRIPT_PATH.exec(path) ?? [];
    if (!stem) return;
    const target = resolve(dirname(file), `${stem}.${flavour}ts`);
    references.push({ target, offset: node.start, isLoaded: !onlyNamed.has(node) });
  };
  new Visitor({
    CallExpression({ callee, arguments: [path] }) {
      if (text.slice(callee.start, callee.end) === 'require.resolve') onlyNamed.add(path);
    },
    Literal: (node) => note(String(node.value), node),
    TemplateLiteral: (node) => note(node.quasis.at(-1).value.raw, node),
  }).visit(parseSync(file, text).program);
  return references;
}

const known = new Map();

function filesLoadedBy(file) {
  const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changedAt === undefined) return [];
  if (known.get(file)?.changedAt !== changedAt) {
    const loaded = referencesIn(file, readFileSync(file, 'utf8')).filter(({ isLoaded }) => isLoaded);
    known.set(file, { changedAt, targets: loaded.map(({ target }) => target) });
  }
  return known.get(file).targets;
}

/** A chain of imports from `file` to `goal`, if there is one that avoids the files in `seen`. */
function chainTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file)) return undefined;
  seen.add(file);
  for (const next of filesLoadedBy(file)) {
    const rest = chainTo(goal, next, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export const layers = {
  meta: {
    type: 'problem',
    messages: {
      unlisted: 'src/{{part}} is not among the parts in scripts/layers.mjs.',
      upward: 'src/{{part}} may not use src/{{other}}, which lies below it. See docs/architecture.md.',
      cycle: 'These files import one another in a circle: {{chain}}.',
    },
  },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const shown = (file) => relative(resolve(cwd, 'src'), file).replaceAll(sep, '/');
      const partOf = (file) => shown(file).split('/')[0];
      const report = (offset, messageId, data) =>
        context.report({ loc: sourceCode.getLocFromIndex(offset), messageId, data });
      const part = partOf(filename);
      if (part !== shown(filename) && !PARTS.includes(part)) return report(0, 'unlisted', { part });
      const seen = new Set();
      for (const { target, offset, isLoaded } of referencesIn(filename, sourceCode.text)) {
        const other = partOf(target);
        if (PARTS.indexOf(other) > PARTS.indexOf(part)) report(offset, 'upward', { part, other });
        const chain = isLoaded && chainTo(filename, target, seen);
        if (chain) report(offset, 'cycle', { chain: [filename, ...chain].map(shown).join(' > ') });
      }
    },
  }),
};
