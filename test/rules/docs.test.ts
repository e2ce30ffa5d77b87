import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { RULES } from '../../dist/rules/index.js';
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

  test('has examples of each kind', () => {
    expect(Math.min(examples('Wrong').length, examples('Right').length)).toBeGreaterThan(0);
    expect(examples('Wrong under strict').length > 0).toBe(
      rule.meta.schema.some(({ properties }) => properties.strict),
    );
  });
  test.each(examples('Wrong'))('reports example %#', (code) =>
    expect(rulesFiring(code, false)).toEqual([`orderproof/${name}`]),
  );
  test.each(examples('Wrong under strict'))('reports strict example %# only under strict', (code) => {
    expect([rulesFiring(code, false), rulesFiring(code, true)]).toEqual([[], [`orderproof/${name}`]]);
  });
  test.each(examples('Right'))('accepts example %#', (code) => expect(rulesFiring(code, true)).toEqual([]));
});

test("the manual's table lists the rules; `vitest -u` renews it", async () => {
  const rows = RULES.map(
    ({ name, description, strictAdds = '' }) =>
      `| [${name}](rules/${name}.md) | ${description.replace('Disallow ', '')} | ${strictAdds} |\n`,
  );
  const table = await format(`| rule | reports | \`strict\` adds |\n| - | - | - |\n${rows.join('')}`, {
    parser: 'markdown',
  });
  const [before, after] = readFileSync('docs/linter.md', 'utf8').split(/(?<=## Rules\n\n)(?:\|.*\n)+/);
  await expect(before + table + after).toMatchFileSnapshot('../../docs/linter.md');
});
