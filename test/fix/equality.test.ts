import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

test.each(['bag', 'sort'])('with --style %s, only the order stops counting', (style) => {
  const scores = (literal) => ({ 'scores.js': `export const scores = () => (${literal});` });
  const project = createProject({
    ...scores('{ red: 10, blue: 9, green: 9 }'),
    'scores.test.js': `import { expect, test } from 'vitest';
import { scores } from './scores.js';
test('has every score', () => expect(Object.values(scores())).toEqual([10, 9, 9]));`,
  });
  expect(project.report(`fix --style ${style}`)).toMatchObject({
    status: 0,
    fixes: [{ file: 'scores.test.js', line: 3 }],
  });
  project.write(scores('{ blue: 9, red: 10, green: 9 }'));
  expect(project.run('vitest run').status).toBe(0);
  project.write(scores('{ red: 10, blue: 10, green: 9 }'));
  expect(project.run('vitest run').status).toBe(1);
});
