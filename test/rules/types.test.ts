import { expect, test } from 'vitest';
import plugin from '../../dist/rules/plugin.js';
import { createProject } from '../support/project.js';

test('the public types name exactly the rules of the plugin', () => {
  const names = Object.keys(plugin.rules)
    .sort()
    .map((name) => `'${name}': true`)
    .join();
  const project = createProject({
    'a.mts': `import type { Finding, RuleName } from 'orderproof';
      const named: Record<RuleName, true> = { ${names} };
      const used: Record<NonNullable<Finding['uses']>[number]['rule'], true> = { ${names} };
      const found: Record<Finding['rule'], true> = { ${names}, 'order-dependent-test': true, 'test-order-dependence': true };
      // @ts-expect-error there is no such rule
      const other: Finding['rule'] = 'no-such-rule';`,
  });
  const { status, stdout } = project.run('tsc --noEmit --strict --skipLibCheck --module nodenext --listFiles a.mts');
  expect(status, stdout).toBe(0);
  // Users do not have the types that the rules themselves are written with.
  expect(stdout).not.toContain('@typescript-eslint');
});
