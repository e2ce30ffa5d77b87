import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { inject } from 'vitest';

const MARK = / ?\/\/ <-$/gm;
const OWN_CACHE = /orderproof\/(?:.*\/)?last-run-\w+\.json$/;

/** The lines of `source` that end in `// <-`. */
export const markedLines = (source) =>
  source.split('\n').flatMap((line, index) => (line.endsWith('// <-') ? index + 1 : []));

export const at = ({ file, line }) => `${file}:${line}`;

/** A scratch project in which the packed package and the real test runners are installed. */
export function createProject(files, parent = inject('sandbox')) {
  const dir = mkdtempSync(join(parent, 'project-'));
  // Extra certificates can double the start-up time of each of the thousands of Node processes that the tests start.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|npm_|ORDERPROOF_|FORCE_COLOR|NODE_ENV$|NODE_EXTRA_CA_CERTS)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    NO_COLOR: '1',
    PATH: join(parent, 'node_modules/.bin') + delimiter + process.env.PATH,
  };
  const project = {
    dir,
    env,
    // @ordered: marks count in the order that a test writes its files
    marks: Object.entries(files).flatMap(([file, text]) =>
      typeof text === 'string' ? markedLines(text).map((line) => `${file}:${line}`) : [],
    ),
    write(more) {
      for (const [name, text] of Object.entries(more)) {
        mkdirSync(dirname(join(dir, name)), { recursive: true });
        writeFileSync(join(dir, name), typeof text === 'string' ? text.replace(MARK, '') : text);
      }
    },
    read: (name) => readFileSync(join(dir, name), 'utf8'),
    /** Every file with its content, ignored ones included. */
    contents: (except = /^$/) =>
      Object.fromEntries(
        readdirSync(dir, { recursive: true, withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map(({ parentPath, name }) => relative(dir, join(parentPath, name)))
          .filter((path) => !except.test(path) && !OWN_CACHE.test(path))
          .map((path) => [path, readFileSync(join(dir, path), 'latin1')]),
      ),
    run(command, moreEnv = {}) {
      const { status, stdout, stderr } = spawnSync(command, {
        cwd: dir,
        env: { ...env, ...moreEnv },
        shell: true,
        encoding: 'utf8',
        timeout: 600_000,
      });
      return { status, stdout, stderr, output: stdout + stderr };
    },
    /** Runs `orderproof <args>` and parses its JSON report. */
    report(args, moreEnv = {}) {
      const [flags, ...command] = args.split(' -- ');
      const { status, stdout, stderr } = project.run(
        [`orderproof ${flags} --format json`, ...command].join(' -- '),
        moreEnv,
      );
      if (!stdout.startsWith('{')) throw new Error(`no report (exit ${status}): ${stderr}`);
      return { status, ...JSON.parse(stdout) };
    },
  };
  project.write({ 'package.json': '{"type":"module"}', ...files });
  return project;
}

/** Which tests each confirmed origin breaks. */
export const causesOf = ({ findings }) =>
  Object.fromEntries(
    findings
      .filter(({ status }) => status === 'confirmed')
      .map(({ origin, tests }) => [at(origin), tests.map(({ name }) => name).sort()]),
  );
