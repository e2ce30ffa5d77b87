import type { TestLibrary } from './test-library.js';

export const sinon: TestLibrary = {
  name: 'Sinon',
  packages: ['sinon'],
  mockMakers: ['sinon.spy', 'sinon.stub', 'sinon.fake'],
};
