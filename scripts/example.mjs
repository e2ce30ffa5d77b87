// Runs the main job on the example project, which has three order-dependent tests on purpose.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const bin = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));
const cwd = fileURLToPath(new URL('../fixtures/example', import.meta.url));

function orderproof(...args) {
  console.log(`\nfixtures/example$ npx orderproof ${args.join(' ')}\n`);
  return spawnSync(process.execPath, [bin, ...args], { cwd, stdio: 'inherit' }).status;
}

const foundThem = orderproof() === 1;
const canFixThem = orderproof('fix', '--dry-run', '--style', 'bag') === 0;
process.exit(foundThem && canFixThem ? 0 : 1);
