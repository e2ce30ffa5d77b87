// Installs the packed package beside this repository's own tools, in a directory outside the checkout.
import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export default function setup({ provide }) {
  const sandbox = realpathSync(mkdtempSync(join(tmpdir(), 'orderproof-test-')));
  const modules = join(sandbox, 'node_modules');
  mkdirSync(join(modules, '.bin'), { recursive: true });
  for (const name of readdirSync('node_modules').filter((entry) => !entry.startsWith('.'))) {
    symlinkSync(resolve('node_modules', name), join(modules, name), 'junction');
  }
  for (const name of readdirSync('node_modules/.bin'))
    symlinkSync(resolve('node_modules/.bin', name), join(modules, '.bin', name));
  const listing = execSync('npm pack --dry-run --json --ignore-scripts --foreground-scripts=false', {
    encoding: 'utf8',
  });
  for (const { path } of Object.values(JSON.parse(listing)).flatMap(({ files }) => files))
    cpSync(path, join(modules, 'orderproof', path));
  symlinkSync('../orderproof/dist/cli/bin.js', join(modules, '.bin', 'orderproof'));
  provide('sandbox', sandbox);
  return () => rmSync(sandbox, { recursive: true, force: true });
}
