import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { expect, onTestFinished, test } from 'vitest';
import { eslintMessages } from '../support/lint.js';
import { at, createProject } from '../support/project.js';

const CONFIG = {
  'eslint.config.js': `import orderproof from 'orderproof/eslint'; export default [orderproof.configs.recommended];`,
};
const BRITTLE = `import { expect } from 'vitest';\nexpect(Object.keys(o)).toEqual(['b', 'a']);\n`;
const RELAXED = `import { expect } from 'vitest';\nimport { bag } from 'orderproof/matchers';\nexpect(Object.keys(o)).toEqual(bag('b', 'a'));\n`;

test('eslint --fix relaxes tests, and leaves product code alone', () => {
  const product = `import assert from 'node:assert';\nassert.deepEqual(Object.keys(o), ['b', 'a']);\nObject.keys(o)[0];\n`;
  const project = createProject({
    ...CONFIG,
    'a.test.js': BRITTLE + `expect(Object.keys(p)).toEqual(['b', 'a']);\n`,
    'a.js': product,
  });
  const { status, stdout } = project.run('eslint --fix .');
  expect(project.read('a.test.js')).toBe(RELAXED + `expect(Object.keys(p)).toEqual(bag('b', 'a'));\n`);
  expect(project.read('a.js')).toBe(product);
  expect({ status, stdout }).toEqual({ status: 1, stdout: expect.stringContaining('2 problems') });
});

test('the option `fix: all` applies a repair that needs judgement, and goes with `strict`', () => {
  const source =
    BRITTLE.replace('expect(Object.keys(o))', 'expect(names(o))') + `const names = (o) => Object.keys(o);\n`;
  const project = createProject({ ...CONFIG, 'a.test.js': source });
  project.run('eslint --fix .');
  expect(project.read('a.test.js')).toBe(source);
  const rule = 'orderproof/no-positional-assertion: [error, { fix: all, strict: true }]';
  expect(project.run(`eslint --fix --rule "${rule}" .`)).toMatchObject({ status: 0 });
  expect(project.read('a.test.js')).toMatch(/toEqual\(bag(?:\.array)?\('b', 'a'\)\)/);
});

test('each suggestion settles its finding', () => {
  const files = {
    'a.test.js': BRITTLE,
    'a.js': `import fs from 'fs';\nif (a) {\n  use((await fs.promises.readdir('.'))[0]);\n}\n`,
  };
  const project = createProject(files);
  const titles = Object.keys(files)
    .sort()
    .flatMap((file) =>
      eslintMessages(project, file)[0].suggestions.map(({ desc, fix }) => {
        project.write({
          [`new-${file}`]: files[file].slice(0, fix.range[0]) + fix.text + files[file].slice(fix.range[1]),
        });
        expect(eslintMessages(project, `new-${file}`)).toEqual([]);
        return desc.split(' ', 2).join(' ');
      }),
    );
  expect(titles).toEqual(['Sort where', 'Mark the', 'Compare with', 'Sort both', 'Mark the']);
});

test('type information finds more, the same in ESLint and with --types', () => {
  const project = createProject({
    'eslint.config.cjs': `module.exports = [require('orderproof/eslint').configs.recommended,
      { files: ['*.ts'], languageOptions: { parser: require('@typescript-eslint/parser'), parserOptions: { project: true } } }];`,
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "target": "es2022", "types": [] } }',
    'api.d.ts': 'declare function index(): ReadonlyMap<string, number>; declare function row(): string[];',
    'a.ts': 'export const a = [...index().keys()][0];\nexport const b = Object.values(row())[0];',
  });
  expect(project.report('lint').findings.map(at)).toEqual(['a.ts:2']);
  expect(project.report('lint --types').findings.map(at)).toEqual(['a.ts:1']);
  expect(JSON.parse(project.run('eslint --format json a.ts').stdout)[0].messages.map(({ line }) => line)).toEqual([1]);
});

test('a mistyped setting is named', () => {
  expect(() => eslintMessages(createProject({ 'a.js': '' }), 'a.js', { settings: { unorderdSources: [] } })).toThrow(
    'has no setting "unorderdSources"',
  );
});

test('through a language server, a diagnostic appears, its page opens and its quick fix applies', async () => {
  const project = createProject({ ...CONFIG, 'a.test.js': BRITTLE });
  const server = spawn('vscode-eslint-language-server', ['--stdio'], { cwd: project.dir, env: project.env });
  onTestFinished(() => void server.kill());
  const editor = createMessageConnection(server.stdout, server.stdin);
  const folder = { uri: pathToFileURL(project.dir).href, name: 'project' };
  const textDocument = { uri: pathToFileURL(join(project.dir, 'a.test.js')).href };
  const settings = {
    ...{
      validate: 'on',
      useFlatConfig: true,
      experimental: {},
      problems: {},
      nodePath: null,
      rulesCustomizations: [],
      workspaceFolder: folder,
    },
    codeAction: { disableRuleComment: { enable: false }, showDocumentation: { enable: true } },
  };
  editor.onRequest((method) => (method === 'workspace/configuration' ? [settings] : null));
  const applied = new Promise((resolve) =>
    editor.onRequest('workspace/applyEdit', ({ edit }) => {
      resolve(edit);
      return { applied: true };
    }),
  );
  const opened = new Promise((resolve) =>
    editor.onRequest('eslint/openDoc', ({ url }) => {
      resolve(url);
      return {};
    }),
  );
  editor.listen();
  await editor.sendRequest('initialize', {
    processId: process.pid,
    rootUri: folder.uri,
    capabilities: { workspace: { applyEdit: true } },
  });
  await editor.sendNotification('initialized', {});
  await editor.sendNotification('textDocument/didOpen', {
    textDocument: { ...textDocument, languageId: 'javascript', version: 1, text: BRITTLE },
  });

  const { items: diagnostics } = await editor.sendRequest('textDocument/diagnostic', { textDocument });
  expect(diagnostics).toMatchObject([{ code: 'orderproof/no-positional-assertion', range: { start: { line: 1 } } }]);
  const actions = await editor.sendRequest('textDocument/codeAction', {
    textDocument,
    range: diagnostics[0].range,
    context: { diagnostics },
  });
  const choose = (start) =>
    editor.sendRequest('workspace/executeCommand', actions.find(({ title }) => title.startsWith(start)).command);

  await choose('Show documentation');
  expect(await opened).toBe(diagnostics[0].codeDescription.href);
  expect(readFileSync(new URL(await opened), 'utf8')).toMatch(/^# .*no-positional-assertion/);

  await choose('Compare with bag()');
  const [{ range, newText }] = (await applied).documentChanges[0].edits;
  const offset = ({ line, character }) =>
    BRITTLE.split('\n', line).reduce((sum, text) => sum + text.length + 1, character);
  expect(BRITTLE.slice(0, offset(range.start)) + newText + BRITTLE.slice(offset(range.end))).toBe(RELAXED);
});
