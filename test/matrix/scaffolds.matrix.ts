// What a new user meets: each stack's own scaffold, as its makers publish it today.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { at, createProject } from '../support/project.js';
import { install, node, packed } from './install.js';

const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS, CI: '1', NEXT_TELEMETRY_DISABLED: '1' };
const PICK = 'export const first = (o: object) => Object.keys(o)[0];\n';
const SCRIPT = `<script setup lang="ts">\nconst prices = { tea: 2, jam: 3 };\n</script>\n\n`;

test.each([
  [
    'Vite with React',
    'create-vite',
    'create-vite app --template react-ts --no-interactive',
    { gate: 'npx orderproof lint', config: '.oxlintrc.json', file: 'src/first.ts', text: PICK },
  ],
  [
    'Vue',
    'create-vue',
    'create-vue app --ts --router --vitest --eslint --prettier',
    {
      gate: 'npx orderproof',
      config: 'eslint.config.ts',
      file: 'src/FirstName.vue',
      text: `${SCRIPT}<template>{{ Object.keys(prices)[0] }}</template>\n`,
      then: 'npm run type-check',
    },
  ],
  [
    'SvelteKit',
    'sv',
    'sv create app --template minimal --types ts --add prettier eslint vitest=usages:unit --no-install',
    {
      gate: 'npx orderproof',
      config: 'eslint.config.js',
      file: 'src/lib/First.svelte',
      text: `<script lang="ts">\n\tconst prices = { tea: 2, jam: 3 };\n</script>\n\n{Object.keys(prices)[0]}\n`,
      // The generator leaves this to the install that it was told to skip.
      first: 'npm run prepare && npm run format',
    },
  ],
  [
    'Next.js',
    'create-next-app',
    'create-next-app app --ts --eslint --app --skip-install --disable-git --yes',
    { gate: 'npx orderproof lint', config: 'eslint.config.mjs', file: 'app/first.ts', text: PICK },
  ],
  [
    'NestJS',
    '@nestjs/cli',
    'nest new app --skip-install --skip-git --no-observe --skip-skills -p npm',
    { gate: 'npx orderproof', config: '.oxlintrc.json', file: 'src/first.ts', text: PICK },
  ],
])('init ends in a green gate on the scaffold of %s', (_, generator, generate, expected) => {
  const { gate, config, file, text, first = 'true', then = 'true' } = expected;
  const outer = createProject({}, install(generator, node(22)));
  const run = (command) => outer.run(`cd app && ${command}`, { ...ONLINE, GITHUB_STEP_SUMMARY: join(outer.dir, 'md') });
  const succeeds = (command) => {
    const { status, output } = run(command);
    expect(status, `${command}\n${output}`).toBe(0);
    return output;
  };
  expect(outer.run(`${generate} < /dev/null`, ONLINE)).toMatchObject({ status: 0 });
  succeeds(`git init -q && npm install --ignore-scripts --prefer-offline -D "${packed()}" && ${first}`);

  const said = succeeds('npx orderproof init');
  expect(said).toContain(`Added orderproof to ${config}.`);
  expect(said).toContain(`The gate is green: \`${gate}\``);
  const step = parseYaml(outer.read('app/.github/workflows/orderproof.yml')).jobs.orderproof.steps.at(-1).run;
  succeeds(`${step} && npm run lint && ${then}`);

  outer.write({ [`app/${file}`]: text });
  expect(run(step).status).toBe(1);
  expect(run('npm run lint')).toMatchObject({ status: 1, stdout: expect.stringContaining('no-positional-access') });
});

test("oxlint gives the command's findings, across files and in a component's script, and applies a fix", () => {
  const project = createProject(
    {
      'package.json': '{ "type": "module", "devDependencies": { "oxlint": "1" } }',
      'lib.ts': `import { readdirSync } from 'node:fs';\nexport const pages = (): string[] => readdirSync('pages');`,
      'a.ts': `import { pages } from './lib.js';
export const first = pages()[0]; // <-
// @ordered: any will do
export const second = pages()[1];
// oxlint-disable-next-line orderproof/no-positional-access
export const third = pages()[2];`,
      'A.vue': `<template><p /></template>\n<script setup lang="ts">\nimport { pages } from './lib.js';\nuse(pages()[0]); // <-\n</script>`,
      'a.test.ts': `import { expect, test } from 'vitest';
test('names', () => expect(Object.keys({ a: 1, b: 2 })).toEqual(['a', 'b'])); // <-`,
    },
    install('oxlint@1'),
  );
  expect(project.run('orderproof init --lint-only').stdout).toContain('Wrote .oxlintrc.json');
  const fromOxlint = JSON.parse(project.run('oxlint --format json').stdout)
    .diagnostics.filter(({ code }) => code.startsWith('orderproof'))
    .map(({ filename, labels: [{ span }], message }) => `${filename}:${span.line}:${span.column} ${message}`);
  const { findings } = project.report('lint --no-baseline');
  expect(findings.map(at).sort()).toEqual(project.marks.toSorted());
  expect(fromOxlint.sort()).toEqual(findings.map((one) => `${at(one)}:${one.column} ${one.message}`).sort());
  project.run('oxlint --fix');
  expect(project.read('a.test.ts')).toContain(`toEqual(bag('a', 'b'))`);
});
