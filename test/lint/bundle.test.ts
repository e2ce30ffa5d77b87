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
