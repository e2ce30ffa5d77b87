import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/sandbox.ts'],
    // End-to-end tests start real test runners many times over.
    testTimeout: 180_000,
    maxWorkers: 2,
  },
});
