// Needs Chromium: `apt-get install chromium`, or its path in CHROMIUM.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { formatHtml } from '../../dist/report/formats/html/page.js';
import { findingAt } from '../support/findings.js';
import { createProject } from '../support/project.js';
import { install } from './install.js';

const TEXT = `</pre></script><img src="x" onerror="document.title = 'run'"> &amp; "it's"`;
let browser, project;

beforeAll(async () => {
  const parent = install('puppeteer-core@24');
  const puppeteer = createRequire(join(parent, 'package.json'))('puppeteer-core');
  const args = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  browser = await puppeteer.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium', args });
  const text = JSON.stringify(TEXT);
  project = createProject(
    {
      '<b>lib.cjs': `exports.names = (o) => Object.keys(o); // ${TEXT}\nexports.first = (o) => Object.values(o)[0];`,
      'a.test.cjs': `const assert = require('node:assert'), { names } = require('./<b>lib.cjs');
        require('node:test')(${text}, () => assert.deepEqual(names({ [${text}]: 1, b: 2 }), [${text}, 'b']));`,
    },
    parent,
  );
  expect(project.run('orderproof --runs 2 --format html=report.html -- node --test').status).toBe(1);
});

afterAll(() => browser?.close());

async function open(name, prepare = () => {}) {
  const page = await browser.newPage();
  const events = [];
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  page.on('request', (request) => request.isNavigationRequest() || events.push(request.url()));
  await page.setOfflineMode(true);
  await prepare(page);
  await page.goto(pathToFileURL(join(project.dir, name)).href);
  const texts = (selector) =>
    page.$$eval(selector, (all) => all.filter((one) => one.checkVisibility()).map((one) => one.textContent));
  return { page, events, texts };
}

test("the page loads nothing, shows code and both orders, and keeps the user's text as text", async () => {
  const { page, events, texts } = await open('report.html');
  expect(events).toEqual([]);
  expect(await page.title()).toMatch(/^orderproof: 1 confirmed cause/);
  expect([(await page.$$('img')).length, (await page.$$('script')).length]).toEqual([0, 1]);
  expect(await texts('summary code')).toEqual(['<b>lib.cjs:1:24', '<b>lib.cjs:2:24']);
  expect(await texts('mark')).toEqual([expect.stringContaining(TEXT), expect.stringContaining('assert.deepEqual')]);
  expect(await texts('ul li')).toEqual([`a.test.cjs > ${TEXT}`]);
  expect(await texts('.orders li')).toEqual([TEXT.slice(0, 40), 'b', 'b', TEXT.slice(0, 40)]);
});

test('the keyboard filters, opens a cause and copies a command that runs', async () => {
  const { page, texts } = await open('report.html');
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press('Tab', 'Enter');
  expect([await texts('output'), await texts('summary code')]).toEqual([['1 of 2 causes'], ['<b>lib.cjs:1:24']]);
  await press('Escape', '/');
  await page.keyboard.type('NO TEST got');
  expect(await texts('summary code')).toEqual(['<b>lib.cjs:2:24']);
  await press('Tab', 'Enter');
  const isOnMark = () => page.$eval(':focus', (one) => one.getAttribute('aria-label') === 'Copy: Mark as meant');
  for (let left = 6; left > 0 && !(await isOnMark()); left--) await press('Tab');
  await press('Enter');
  await page.waitForSelector('::-p-text(Copied)');
  await press('Escape', '/');
  await page.keyboard.press('v', { commands: ['Paste'] });
  const command = await page.$eval('input', (input) => input.value);
  expect(project.run(command).stdout).toBe('Added 1 @ordered comment.\n');
});

test.each([
  ['light', true],
  ['dark', false],
])('it follows the %s theme', async (value, isLight) => {
  const { page } = await open('report.html', (tab) =>
    tab.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]),
  );
  const reds = await page.$eval('body', (body) => {
    const { backgroundColor, color } = body.ownerDocument.defaultView.getComputedStyle(body);
    return [backgroundColor, color].map((rgb) => Number(/\d+/.exec(rgb)));
  });
  expect(reds.map((red) => red > 128)).toEqual([isLight, !isLight]);
});

test('5,000 findings are all there, and can be filtered', async () => {
  const findings = Array.from({ length: 5000 }, (_, n) => findingAt(n + 1, { tests: n % 5 }));
  project.write({ 'lib.js': 'const keys = [...map.keys()];\n'.repeat(5000) });
  project.write({ 'many.html': formatHtml({ findings, problems: [], summary: {} }, { cwd: project.dir }) });
  const { page, events, texts } = await open('many.html');
  expect(await texts('output')).toEqual(['5000 causes']);
  await page.type('input', 't4999.2');
  expect([await texts('summary code'), events]).toEqual([['lib.js:4999:1'], []]);
});
