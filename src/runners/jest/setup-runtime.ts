// Runs inside Jest's sandbox. The runtime stays outside it, beyond the reach of mocks, mappers and module resets.
import Module from 'node:module';

const outside = new Module(__filename).require(`${__dirname}/follow-tests.js`) as typeof import('./follow-tests.js');
outside.enterSandbox(globalThis);
