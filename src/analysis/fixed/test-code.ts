import type { Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { declaresTest } from './test-titles.js';

const TEST_FILE = /[._-](?:test|spec|e2e)\.\w+$|[\\/](?:__tests__|tests?|specs?)[\\/](?:[^\\/]+[\\/])?[^\\/]+$/;

/** Whether a file is test code, where an edit cannot change what the product does. */
export function isTestCode(module: SourceModule, node: Node): boolean {
  if (TEST_FILE.test(module.file)) return true;
  // A product file may hold tests of its own, so there only the inside of a test counts.
  for (let outer = node.parent; outer; outer = outer.parent)
    if (outer.type === 'CallExpression' && declaresTest(module, outer)) return true;
  return false;
}
