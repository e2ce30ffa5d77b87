import { addArguments, removeArguments, type Adapter } from '../adapter.js';

export const jest: Adapter = {
  name: 'Jest',
  oldestMajor: 29,
  recognises: (script) => /\/jest(?:-cli)?\/bin\/jest\.js$/.test(script),
  ownLoader: /\/jest(?:-cli|-worker)?\/(?:bin|build)\//,
  attach(channel) {
    channel.send({ type: 'runner', name: this.name });
    removeArguments([
      '--ci',
      '-u',
      '--updateSnapshot',
      '--bail',
      '-b',
      '--watch',
      '--watchAll',
      '--coverage',
      '--collectCoverage',
      '--passWithNoTests',
      '--json',
    ]);
    removeArguments(['--testSequencer', '--outputFile'], /./);
    const { shard } = channel.plan;
    addArguments(
      ...(shard ? [`--shard=${shard.index}/${shard.total}`] : []),
      // `--ci` keeps Jest from writing snapshots.
      ...['--ci', '--bail=0', '--watch=false', '--watchAll=false', '--coverage=false', '--passWithNoTests'],
      // A project that randomises its tests must do so alike in every run.
      ...(process.argv.some((argument) => argument.startsWith('--seed')) ? [] : ['--seed=1']),
      `--testSequencer=${require.resolve('./sequencer.js')}`,
      `--reporters=${require.resolve('./reporter.js')}`,
    );
  },
};
