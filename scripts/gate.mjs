// Runs orderproof on its own repository. It never instruments its own files, so a copy does the checking.
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const copy = join('node_modules', '.cache', 'orderproof-gate');
rmSync(copy, { recursive: true, force: true });
for (const name of ['dist', 'package.json']) cpSync(name, join(copy, name), { recursive: true });
const { status } = spawnSync(process.execPath, [join(copy, 'dist/cli/bin.js'), ...process.argv.slice(2)], {
  stdio: 'inherit',
});
process.exit(status ?? 2);
