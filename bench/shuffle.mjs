// What a verdict costs beside a plain run, in time, starts of the test command, and memory.
//   node bench/shuffle.mjs [--runner Mocha] [--shape typical]   made-up suites: clean, with six causes, and `fix`
//   node bench/shuffle.mjs --scale [--runner Mocha]             ten times the tests, and ten times the causes
//   node bench/shuffle.mjs <project> -- <test command>          a real project
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median } from './measure.mjs';
import { measure } from './processes.mjs';
import { RUNNERS, SHAPES, writeSuite } from './suites.mjs';

const options = {
  runner: { type: 'string' },
  shape: { type: 'string' },
  rounds: { type: 'string' },
  scale: { type: 'boolean' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const bin = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));

async function plainRun(project, command) {
  const run = await measure(project, command);
  if (run.status !== 0)
    throw new Error(`the suite must pass, but exited with ${run.status}:\n${run.stdout}${run.stderr}`);
  return run;
}

async function ours(project, command, action) {
  const run = await measure(project, [process.execPath, bin, action, '--format=json', '--', ...command]);
  if (!run.stdout.startsWith('{')) throw new Error(`no report:\n${run.stderr}`);
  return { ...run, report: JSON.parse(run.stdout) };
}

/** The two take turns, so that a slow minute on the machine hits both alike. */
async function compare(label, project, command, action, expectedCauses) {
  const pairs = [];
  // `fix` has nothing left to do a second time.
  for (let round = action === 'fix' ? 1 : Number(values.rounds ?? 3); round > 0; round--)
    pairs.push([await plainRun(project, command), await ours(project, command, action)]);
  const { findings, problems, summary, fixes } = pairs[0][1].report;
  const causes = findings.filter(({ status }) => status === 'confirmed').length;
  if (expectedCauses !== undefined && (causes !== expectedCauses || problems.length > 0))
    throw new Error(`${label}: ${causes} causes of ${expectedCauses}, and ${problems.length} problems`);
  const middle = (pick) => median(pairs.map(([plain, shuffled]) => pick(plain, shuffled)));
  const cells = [
    `plain ${middle((plain) => plain.seconds).toFixed(1)} s`,
    `${middle((plain, { seconds }) => seconds / plain.seconds).toFixed(2)} times that`,
    fixes ? `${fixes.length} fixes` : `${causes} causes`,
    `${summary.runs ?? '?'} starts`,
    `runner's memory ${middle((plain, { below }) => below / plain.all).toFixed(2)} times`,
    `our own ${middle((_, { own }) => own).toFixed(0)} MB`,
  ];
  console.log(`${label}: ${cells.join('; ')}`);
}

async function onSuite(label, runner, shape, size, actions) {
  const project = writeSuite(runner, SHAPES[shape], size);
  const { command } = RUNNERS[runner];
  try {
    // This fills the caches that a developer's machine would have.
    await plainRun(project, command);
    for (const action of actions)
      await compare(
        `${runner}, ${label}${action === 'fix' ? ', fix' : ''}`,
        project,
        command,
        action,
        action === 'fix' ? 0 : size.causes,
      );
  } finally {
    rmSync(project, { recursive: true });
  }
}

if (positionals.length > 0) {
  const [project, ...command] = positionals;
  await compare(project, project, command, 'shuffle');
} else {
  for (const runner of values.runner ? [values.runner] : Object.keys(RUNNERS)) {
    const shape = values.shape ?? 'typical';
    const sizes = values.scale
      ? [
          { tests: 240, causes: 6 },
          { tests: 2400, causes: 6 },
          { tests: 240, causes: 60 },
        ]
      : [
          { tests: 240, causes: 0 },
          { tests: 240, causes: 6 },
        ];
    for (const size of sizes) {
      const actions = size.causes > 0 && !values.scale && shape === 'typical' ? ['shuffle', 'fix'] : ['shuffle'];
      await onSuite(`${shape}, ${size.tests} tests`, runner, shape, size, actions);
    }
  }
}
