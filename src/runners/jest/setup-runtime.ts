// Runs inside Jest's sandbox. The runtime stays outside it, beyond the reach of mocks, mappers and module resets.
import Module from 'node:module';

// Yarn's resolver reads the two fields.
const parent = Object.assign(new Module(__filename), { filename: __filename, paths: [] });
const outside = parent.require(`${__dirname}/follow-tests.js`) as typeof import('./follow-tests.js');
outside.enterSandbox(globalThis);
