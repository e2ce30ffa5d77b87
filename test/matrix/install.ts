import { execFileSync } from 'node:child_process';
import { mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ROOT = join(realpathSync(tmpdir()), 'orderproof-matrix');
const npm = (args, cwd) =>
  execFileSync('npm', [...args, '--ignore-scripts', '--silent'], { cwd, encoding: 'utf8' }).trim();

/** The package that holds another version of Node as its `node` command. */
export const node = (major) =>
  `node-${process.platform === 'darwin' ? 'bin-darwin' : process.platform}-${process.arch}@${major}`;

let tarball;
export function packed() {
  mkdirSync(ROOT, { recursive: true });
  return (tarball ??= join(ROOT, npm(['pack', '--pack-destination', ROOT]).split('\n').at(-1)));
}

const installed = new Set();

/** A directory with these packages and the packed product, really installed. It is kept, so later runs are quicker. */
export function install(...packages) {
  const directory = join(
    ROOT,
    packages
      .join('+')
      .replace(/[^\w+.-]/g, '_')
      .slice(0, 200),
  );
  if (installed.has(directory)) return directory;
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'package.json'), '{ "private": true }');
  for (const stale of ['node_modules/orderproof', 'package-lock.json', 'node_modules/.package-lock.json']) {
    rmSync(join(directory, stale), { recursive: true, force: true });
  }
  npm(['install', '--prefer-offline', '--no-audit', ...packages, packed()], directory);
  installed.add(directory);
  return directory;
}

export function generatePrismaClient(project, models) {
  const head = 'generator client {\n provider = "prisma-client-js"\n}\ndatasource db {\n provider = "postgresql"\n}';
  project.write({ 'schema.prisma': `${head}\n${models}\n` });
  // Generating needs no schema engine, so any file keeps Prisma from downloading one.
  const offline = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  const { status, output } = project.run('prisma generate --schema schema.prisma', offline);
  if (status !== 0) throw new Error(output);
}
