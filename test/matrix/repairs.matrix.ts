import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';
import { install } from './install.js';

test("supertest's bodies are relaxed, and a wrong one still fails in Jest's sandbox", () => {
  const app = (users) => `const http = require('node:http');
    const users = new Map(${users}.map((id) => ['u' + id, { id }]));
    exports.app = () => http.createServer((request, response) => {
      const all = [...users.values()];
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify(request.url === '/all' ? all : { total: 2, all }));
    });`;
  const project = createProject(
    {
      'package.json': '{}',
      'app.js': app('[2, 1]'),
      'a.test.js': `const request = require('supertest');
        const { app } = require('./app');
        it('lists', async () => { await request(app()).get('/all').expect('Content-Type', /json/).expect(200, [{ id: 2 }, { id: 1 }]); });
        it('counts', () => request(app()).get('/').expect(200).expect({ total: 2, all: [{ id: 2 }, { id: 1 }] }));
        it('calls back', (done) => { request(app()).get('/all').expect(200, [{ id: 2 }, { id: 1 }], done); });`,
    },
    install('supertest@7', 'jest@30'),
  );
  const verified = { verified: true };
  expect(project.report('fix -- jest')).toMatchObject({ fixes: [verified, verified, verified], findings: [] });
  project.write({ 'app.js': app('[1, 2]') });
  expect(project.run('jest').stderr).toContain('3 passed');
  project.write({ 'app.js': app('[2, 3]') });
  expect(project.run('jest').stderr).toContain('3 failed');
});
