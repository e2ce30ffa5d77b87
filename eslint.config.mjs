import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each part of src may import. A later entry overrides an earlier one that covers the same files. */
const LAYERS = [
  ['hash', []],
  ['analysis', []],
  ['matchers', ['hash']],
  ['report', ['analysis', 'hash']],
  ['shuffle', ['report', 'analysis', 'hash']],
  ['runners', ['shuffle', 'analysis', 'hash']],
  ['rules', ['fix/rewrites', 'report', 'analysis', 'hash']],
  ['fix', ['rules', 'shuffle', 'report', 'analysis', 'hash']],
  ['fix/rewrites', ['analysis']],
  ['api', ['fix', 'rules', 'shuffle', 'report', 'analysis', 'hash']],
  ['cli', ['api', 'shuffle', 'report', 'analysis', 'hash']],
];

const layering = LAYERS.map(([part, allowed]) => {
  const forbidden = LAYERS.map(([name]) => name).filter((name) => name !== part && !name.includes('/'));
  const regex = `^(?:\\.\\./)+(?!(?:${[...allowed, 'none'].join('|')})/)(?:${forbidden.join('|')})/`;
  const message = `src/${part} may import only: ${allowed.join(', ') || 'itself'}. See docs/architecture.md.`;
  return {
    files: [`src/${part}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  };
});

export default [
  { ignores: ['dist'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }] },
  },
  ...layering,
];
