import { expect, test } from 'vitest';
import { at, createProject } from '../support/project.js';

test('a property that is reached by 2^40 paths does not hold the linter up', () => {
  const choices = Array.from({ length: 40 }, (_, i) => `const a${i + 1} = flag ? a${i} : a${i};`);
  const project = createProject({
    'a.js': ['const a0 = { list: [] };', ...choices, 'use(a40.list[0]);', 'use(Object.keys(o)[0]); // <-'].join('\n'),
  });
  expect(project.report('lint').findings.map(at)).toEqual(project.marks);
});
