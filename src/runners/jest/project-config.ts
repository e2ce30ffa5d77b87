import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DRIVER_FILES } from '../../libraries/drivers.js';
import type { Channel } from '../../runtime/channel.js';
import { OWN_CODE } from '../../runtime/protocol.js';

/** The fields that we change in Jest's normalised configuration of a project. */
export interface ProjectConfig {
  /** None in Jest 27. */
  id?: string;
  cacheDirectory: string;
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  transform: [pattern: string, path: string, options: Record<string, unknown>][];
  transformIgnorePatterns: string[];
}

/** What our transformer needs to stand in for one of the project's. */
export interface TransformerOptions {
  inner?: { path: string; options: Record<string, unknown> };
  /** Files that the project does not transform. */
  ignored: string[];
  /** The `transform` that the project's transformer expects to find in the configuration. */
  original: ProjectConfig['transform'];
}

const escaped = (text: string): string => text.replace(/[^\w/]/g, '\\$&').replaceAll('/', '[\\\\/]');

/** Jest 27 keeps one transformer for each path, whatever its options. */
function aliasOfTransformer(directory: string, pattern: string): string {
  const file = join(directory, `transformer-${createHash('sha256').update(pattern).digest('hex')}.cjs`);
  if (!existsSync(file))
    writeFileSync(file, `module.exports = require(${JSON.stringify(require.resolve('./transformer.js'))});`);
  return file;
}

export function withInstrumentation(config: ProjectConfig, { plan }: Channel): ProjectConfig {
  const standIn = (pattern: string, inner?: TransformerOptions['inner']): ProjectConfig['transform'][number] => [
    pattern,
    config.id === undefined ? aliasOfTransformer(plan.cacheDirectory, pattern) : require.resolve('./transformer.js'),
    { inner, ignored: config.transformIgnorePatterns, original: config.transform } satisfies TransformerOptions,
  ];
  const included = [...plan.includeDeps.map((name) => `${name}/`), ...DRIVER_FILES.keys()]
    .map((path) => escaped(`node_modules/${path}`))
    .sort()
    .join('|');
  const ignored = config.transformIgnorePatterns.map((pattern) => `^(?!.*(?:${included})).*(?:${pattern})`);
  return {
    ...config,
    setupFiles: [require.resolve('./setup-runtime.js'), ...config.setupFiles],
    setupFilesAfterEnv: [require.resolve('./setup-hooks.js'), ...config.setupFilesAfterEnv],
    ...(plan.instrument && {
      // Apart from what a plain run reads, but where `jest --clearCache` finds it.
      cacheDirectory: join(config.cacheDirectory, 'orderproof'),
      transform: [
        ...config.transform.map(([pattern, path, options]) => standIn(pattern, { path, options })),
        standIn('\\.[cm]?js$'),
      ],
      transformIgnorePatterns: [...ignored, `^${escaped(OWN_CODE)}`],
    }),
  };
}
