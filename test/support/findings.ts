/** A made-up finding whose origin is `lib.js:<line>`. With `tests`, it is a confirmed cause that breaks so many. */
export const findingAt = (line, { tests = 0, ...rest } = {}) => ({
  rule: 'no-positional-assertion',
  risk: 'incidental',
  status: tests > 0 ? 'confirmed' : 'static',
  file: 'a.test.js',
  line,
  column: 1,
  origin: { file: 'lib.js', line, column: 1 },
  source: 'a Map',
  message: 'This relies on an order.',
  fingerprint: `${line}:`,
  tests: Array.from({ length: tests }, (_, n) => ({ file: 'a.test.js', name: `t${line}.${n}`, message: 'unequal' })),
  ...(tests > 0 && {
    replay: `replay ${line}`,
    evidence: { seed: 1, order: 'mirrored', passed: ['a', 'b'], failed: ['b', 'a'] },
  }),
  ...rest,
});
