import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, normalize } from 'node:path';

// A stale file in dist would be packed and shipped.
rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc], { stdio: 'inherit' });
if (status !== 0) process.exit(1);
chmodSync('dist/cli/bin.js', 0o755);
await import('./bundle.mjs');

// Two commits may share a version, and one must not trust the lint cache of the other.
const digest = createHash('sha256');
for (const name of readdirSync('dist', { recursive: true }).sort()) {
  if (name.endsWith('.js')) digest.update(readFileSync(join('dist', name)));
}
writeFileSync('dist/build-id.txt', digest.digest('hex').slice(0, 16));

// Only the declarations that an entry leads to are of use, and the others name packages that users do not have.
const entries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter((path) =>
  path.endsWith('.js'),
);
const declarationOf = (path) => normalize(path.replace(/\.js$/, '.d.ts'));
const needed = new Set(entries.map(declarationOf));
for (const file of needed) {
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.[^'"]+\.js)['"]/g))
    needed.add(declarationOf(join(dirname(file), path)));
}
for (const name of readdirSync('dist', { recursive: true })) {
  if (/\.d\.m?ts$/.test(name) && !needed.has(join('dist', name))) rmSync(join('dist', name));
}
