import type { ESLint, Linter } from 'eslint';
import { RULES } from './index.js';
import { VERSION } from '../version.js';
import { createRule } from './create-rule.js';

type Preset = 'recommended' | 'strict' | 'warn';

const plugin: ESLint.Plugin & { configs: Record<Preset, Linter.Config> } = {
  meta: { name: 'orderproof', version: VERSION },
  rules: Object.fromEntries(RULES.map((rule) => [rule.name, createRule(rule)])),
  configs: { recommended: {}, strict: {}, warn: {} },
};

for (const preset of ['recommended', 'strict', 'warn'] as const) {
  const rules = RULES.map(({ name, strictAdds }): [string, Linter.RuleEntry] => [
    `orderproof/${name}`,
    preset === 'strict' && strictAdds ? ['error', { strict: true }] : preset === 'warn' ? 'warn' : 'error',
  ]);
  plugin.configs[preset] = {
    name: `orderproof/${preset}`,
    plugins: { orderproof: plugin },
    rules: Object.fromEntries(rules),
  };
}

export = plugin;
