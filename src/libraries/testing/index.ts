import { ava } from './ava.js';
import { bun } from './bun.js';
import { bundledChai } from './bundled-chai.js';
import { chai } from './chai.js';
import { expectJs } from './expect-js.js';
import { hapiCode } from './hapi-code.js';
import { jasmine } from './jasmine.js';
import { jest } from './jest.js';
import { must } from './must.js';
import { nodeTest } from './node-test.js';
import { playwright } from './playwright.js';
import { powerAssert } from './power-assert.js';
import { qunit } from './qunit.js';
import { should } from './should.js';
import { sinon } from './sinon.js';
import { tap } from './tap.js';
import { tape } from './tape.js';
import { unexpected } from './unexpected.js';
import { uvu } from './uvu.js';
import { vitest } from './vitest.js';
import type { TestLibrary } from './test-library.js';

export const TEST_LIBRARIES: readonly TestLibrary[] = [
  jest,
  vitest,
  jasmine,
  playwright,
  bun,
  chai,
  bundledChai,
  should,
  hapiCode,
  expectJs,
  must,
  unexpected,
  nodeTest,
  powerAssert,
  uvu,
  tape,
  tap,
  ava,
  qunit,
  sinon,
];
