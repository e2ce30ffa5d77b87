import { join } from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter as ESLinter } from 'eslint';
import { expect } from 'vitest';
import { lint } from '../../dist/index.js';
import plugin from '../../dist/rules/plugin.js';
import { at, createProject } from './project.js';

export function eslintMessages(project, file, { strict = false, settings = {} } = {}) {
  const preset = plugin.configs[strict ? 'strict' : 'recommended'];
  const config = [
    preset,
    {
      files: ['**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}'],
      languageOptions: { parser },
      settings: { orderproof: settings },
    },
  ];
  return new ESLinter({ cwd: project.dir }).verify(project.read(file), config, join(project.dir, file));
}

/** Findings must stand on exactly the lines marked `// <-`, and be the same from both parsers. */
export async function expectMarkedFindings(files, options = {}) {
  const sources = typeof files === 'string' ? { 'a.test.ts': files } : files;
  const project = createProject(sources);
  const { findings, problems } = await lint({ cwd: project.dir, ...options });
  expect(problems).toEqual([]);
  expect([...new Set(findings.map(at))].sort()).toEqual(project.marks.toSorted());
  const fromEslint = Object.keys(sources)
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file))
    .flatMap((file) =>
      eslintMessages(project, file, options).map(
        ({ ruleId, line, column, message }) => `${file}:${line}:${column} ${ruleId} ${message}`,
      ),
    );
  const fromCli = findings.map(
    ({ file, line, column, rule, message }) => `${file}:${line}:${column} orderproof/${rule} ${message}`,
  );
  expect(fromEslint.sort()).toEqual(fromCli.sort());
  return findings;
}

/** Lines marked `// <-` are reported by both presets, and those marked `// strict` by that one alone. */
export async function expectByPreset(files) {
  await expectMarkedFindings(files);
  const marked = Object.entries(files).map(([file, text]) => [file, text.replaceAll('// strict', '// <-')]);
  await expectMarkedFindings(Object.fromEntries(marked), { strict: true });
}
