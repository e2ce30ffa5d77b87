import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lint } from '../../dist/index.js';
import { at, createProject } from '../support/project.js';

test('the bundled command finds what the API finds, and V8 accepts its flags', async () => {
  const project = createProject({
    'a.ts': `import { names } from './names';\nuse(names(o)[0]); // <-`,
    'broken.js': 'broken (',
    'list.vue': '<template>\n{{ Object.keys(o)[0] }} // <-\n</template>',
    'names.ts': 'export const names = (o) => Object.keys(o);',
    'rows.js': `use((await pool.query('select * from t')).rows[0].name); // <-`,
  });
  const { stdout, stderr } = project.run('orderproof lint --strict --format json');
  const { findings, problems } = await lint({ cwd: project.dir, strict: true });
  expect(findings.map(at).sort()).toEqual(project.marks);
  expect(JSON.parse(stdout)).toMatchObject({ findings, problems });
  expect(stderr).not.toMatch(/flag|illegal/);
});

test('the bundled command starts threads', () => {
  const large = `use(Object.keys(o)[0]); // <-\n/*${' '.repeat(6_100_000)}*/`;
  const project = createProject({
    ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`src/${name}.js`, large])),
    'cores.cjs': `require('os').availableParallelism = () => 4;
      process.on('worker', (worker) => worker.on('online', () => console.error('a thread is online')));`,
  });
  const { stdout, stderr } = project.run('orderproof lint src --format json', {
    NODE_OPTIONS: '--require ./cores.cjs',
  });
  expect(stderr).toContain('a thread is online');
  expect(JSON.parse(stdout).findings.map(at)).toEqual(project.marks);
});

test('bytecode is reused, and ignored if it is damaged, open to others or cannot be kept', () => {
  const project = createProject({
    'src/a.js': 'use(Object.keys(o)[0]); // <-',
    'spy.cjs': `const vm = require('vm');
      vm.Script = class extends vm.Script {
        constructor(...args) { super(...args); if (this.cachedDataRejected === false) console.error('reused'); }
      };`,
  });
  const reuses = (env = {}) => {
    const { stdout, stderr } = project.run('orderproof lint src --format json', {
      XDG_CACHE_HOME: join(project.dir, 'cache'),
      NODE_OPTIONS: '--require ./spy.cjs',
      ...env,
    });
    expect(JSON.parse(stdout).findings.map(at)).toEqual(project.marks);
    return stderr.includes('reused');
  };
  expect([reuses(), reuses(), reuses({ NODE_DISABLE_COMPILE_CACHE: '1' })]).toEqual([false, true, false]);
  const folder = join(project.dir, 'cache/orderproof');
  const file = join(
    folder,
    readdirSync(folder).find((name) => name.startsWith('bytecode')),
  );
  writeFileSync(file, readFileSync(file).fill(7, 5000, 6000));
  expect([reuses(), reuses()]).toEqual([false, true]);
  chmodSync(file, 0o666);
  expect(reuses()).toBe(false);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(reuses({ XDG_CACHE_HOME: join(project.dir, 'spy.cjs') })).toBe(false);
});
