import type { ESLint, Linter } from 'eslint';
import { CHECKS } from '../analysis/checks/index.js';
import { VERSION } from '../version.js';
import { createRule } from './create-rule.js';

type Preset = 'recommended';

const plugin: ESLint.Plugin & { configs: Record<Preset, Linter.Config> } = {
  meta: { name: 'orderproof', version: VERSION },
  rules: Object.fromEntries(CHECKS.map((check) => [check.name, createRule(check)])),
  configs: { recommended: {} },
};

plugin.configs.recommended = {
  name: 'orderproof/recommended',
  plugins: { orderproof: plugin },
  rules: Object.fromEntries(CHECKS.map(({ name }) => [`orderproof/${name}`, 'error'])),
};

export = plugin;
