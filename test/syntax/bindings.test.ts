import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseForESLint } from '@typescript-eslint/parser';
import { expect, test } from 'vitest';
import { parseModule } from '../../dist/syntax/parse.js';

const AWKWARD = `
  var a = 1; let b = a; use(hoisted, later);
  function hoisted(a, { b = a, c: [d] }, ...rest) { { var later = a; let b = d; use(b); } return [later, b, rest, hoisted]; }
  const named = function self() { return self; }, Klass = class Inner { m() { return Inner; } };
  try { use(a); } catch ({ a }) { use(a); }
  for (const a of [1]) use(a); for (let b = 0; b < 1; b++) use({ b, a: named, [Klass]: a });
  switch (1) { case 1: const a = 2; use(a); }
  class S { static { var b = 3; use(b); } constructor(private a) { use(a); } }`;

const ownSources = readdirSync('src/analysis', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .sort()
  .map((name) => readFileSync(join('src/analysis', name), 'utf8'));

test('names resolve as in a full scope analysis', () => {
  let compared = 0;
  for (const text of [AWKWARD, ...ownSources]) {
    const module = parseModule('a.ts', text);
    const { scopeManager } = parseForESLint(text, { range: true, sourceType: 'module' });
    for (const { identifier, resolved, isTypeReference } of scopeManager.scopes.flatMap((scope) => scope.references)) {
      const id = module.index.named(identifier.name).find(({ range }) => range[0] === identifier.range[0]);
      if (!id || isTypeReference) continue;
      expect(module.bindings.resolve(id)?.id.range[0], identifier.name).toBe(resolved?.defs.at(-1)?.name.range[0]);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(1000);
});
