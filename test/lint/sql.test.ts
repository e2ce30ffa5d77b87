import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const first = (sql) => `use((await pool.query(${sql})).rows[0].name);`;

test('SQL is read as the driver will get it, and what cannot be read is named', () => {
  const project = createProject({
    'store.js': [
      `${first("'select name from items'")} // <-`,
      `${first('`select name from ${table} # order by id`')} // <-`,
      `${first("'select name from items where'")} // <-`,
      `${first('`select name from items ${rest}`')} // <-`,
      first('`select name from items where ${condition} order by id`'),
      first('`select name from items\\nORDER BY id`'),
      first("String.raw`select name from items where name like 'x' escape '\\' order by id`"),
      first("'select coalesce(sum(price), 0) as name ' + `from ${table}`"),
      first("'insert into items values (1), (2) returning name'"),
    ].join('\n'),
  });
  const lines = (places) => places.map(({ file, line }) => `${file}:${line}`);
  // The second run is answered by the cache.
  for (const report of [project.report('lint --cache'), project.report('lint --cache')]) {
    expect(lines(report.findings)).toEqual(project.marks.slice(0, 2));
    expect(lines(report.summary.unreadQueries)).toEqual(project.marks.slice(2));
  }
  expect(project.run('orderproof lint').stdout).toContain(
    '2 queries were not checked, since their SQL could not be read',
  );
});
