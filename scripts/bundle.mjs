// A lint is over in a second or two, and Node would spend a tenth of that on loading some 250 small files.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, posix, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import MagicString from 'magic-string';
import { parseSync, Visitor } from 'oxc-parser';

/** Each lies one folder below dist. */
const BUNDLES = {
  'src/api/lint.ts': 'dist/api/lint.bundle.js',
  'src/rules/plugin.ts': 'dist/rules/plugin.bundle.js',
};
/** Errors are told by their class, and packages are loaded once, so a process must not have two of these. */
const SINGLE = /\/(?:input-error|load-package)\.js$/;
/** A lint runs no tests. */
const UNUSED = /\/shuffle\//;

/** The way from a bundle to the file that `tsc` makes of a source. */
const compiled = (source) => posix.join('..', relative('src', source).replaceAll(sep, '/')).replace(/\.ts$/, '.js');

function locationOf(source, name) {
  const path = name === '__dirname' ? compiled(dirname(source)) : compiled(source);
  return `require('node:path').join(__dirname, ${JSON.stringify(path)})`;
}

const asInDist = {
  name: 'as-in-dist',
  setup({ onResolve, onLoad }) {
    for (const filter of [SINGLE, UNUSED])
      onResolve({ filter }, ({ path, resolveDir }) => ({ path: compiled(resolve(resolveDir, path)), external: true }));
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8')
        // esbuild follows only a plain `require`, and still runs the file on first use.
        .replaceAll("module.require('.", "require('.")
        .replace(/\b__(?:dir|file)name\b/g, (name) => locationOf(path, name)),
    }));
  },
};

/**
 * In Node 20, `{ ...value, more }` gives every result a hidden class of its own, which is ten times as slow and slows
 * down each reader too. An empty spread in front means the same, and avoids that.
 */
function withSharedShapes(code) {
  const edited = new MagicString(code);
  new Visitor({
    ObjectExpression({ properties: [first, second] }) {
      if (first?.type === 'SpreadElement' && second) edited.appendLeft(first.start, '...null, ');
    },
  }).visit(parseSync('bundle.cjs', code).program);
  return edited.toString();
}

for (const [entry, outfile] of Object.entries(BUNDLES)) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    outfile,
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    plugins: [asInDist],
    logOverride: { 'require-resolve-not-external': 'error' },
  });
  writeFileSync(outfile, withSharedShapes(outputFiles[0].text));
}

// `import` scans a CommonJS file for its exports, and follows `module.exports = require()`. That takes longer than loading it.
writeFileSync('dist/rules/plugin.js', "const plugin = require('./plugin.bundle.js');\nmodule.exports = plugin;\n");
