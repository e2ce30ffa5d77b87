import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import plugin from '../../dist/rules/plugin.js';
import { eslintMessages } from '../support/lint.js';
import { createProject } from '../support/project.js';

const rulesFiring = (code, strict) => [
  ...new Set(eslintMessages(createProject({ 'a.js': code }), 'a.js', { strict }).map(({ ruleId }) => ruleId)),
];

describe.each(Object.entries(plugin.rules))('%s', (name, rule) => {
  const page = readFileSync(fileURLToPath(rule.meta.docs.url), 'utf8');
  const examples = (heading) => {
    const section = page.split(/^## /m).find((part) => part.startsWith(`${heading}\n`)) ?? '';
    return [...section.matchAll(/```js\n([^]*?)```/g)].map(([, code]) => code);
  };

  test('has examples of each kind, and a line in the index', () => {
    expect(Math.min(examples('Wrong').length, examples('Right').length)).toBeGreaterThan(0);
    expect(examples('Wrong under strict').length > 0).toBe(rule.meta.schema.length > 0);
    expect(readFileSync('docs/linter.md', 'utf8')).toContain(`(rules/${name}.md)`);
  });
  test.each(examples('Wrong'))('reports example %#', (code) =>
    expect(rulesFiring(code, false)).toEqual([`orderproof/${name}`]),
  );
  test.each(examples('Wrong under strict'))('reports strict example %# only under strict', (code) => {
    expect([rulesFiring(code, false), rulesFiring(code, true)]).toEqual([[], [`orderproof/${name}`]]);
  });
  test.each(examples('Right'))('accepts example %#', (code) => expect(rulesFiring(code, true)).toEqual([]));
});
