import { dirname } from 'node:path';
import { InputError } from './input-error.js';
import { SOURCE_KINDS, type SourceKind } from '../order.js';
import { validateSettings, type Settings } from './settings.js';
import { configFileIn, isProjectTop, readConfigFile } from './config-file.js';

export const FAIL_ON = [
  'unspecified',
  'incidental',
  'confirmed',
  'unconfirmed',
  'unreached',
  'static',
  'none',
] as const;
export type FailOn = (typeof FAIL_ON)[number];

/** What `orderproof.config.js` exports. Each field but `ignore` and `settings` is the default of the flag of that name. */
export interface Config {
  paths?: readonly string[];
  /** Files not to lint, as patterns in the syntax of `.gitignore`. */
  ignore?: readonly string[];
  settings?: Settings;
  strict?: boolean;
  types?: boolean;
  cache?: boolean;
  /** The test command, word by word. */
  command?: readonly string[];
  seed?: number;
  runs?: number;
  tests?: boolean;
  only?: readonly SourceKind[];
  includeDeps?: readonly string[];
  coarseClock?: boolean;
  timeout?: number;
  budget?: number;
  repeats?: boolean;
  baseline?: string;
  failOn?: readonly FailOn[];
}

type Field = readonly [expected: string, test: (value: unknown) => boolean];

const listOf = (allowed?: readonly string[]): Field => [
  allowed ? `a list out of ${allowed.join(', ')}` : 'a list of strings',
  (value) =>
    Array.isArray(value) && value.every((item) => typeof item === 'string' && (allowed?.includes(item) ?? true)),
];
const from = (least: number): Field => [
  `a whole number from ${least} up`,
  (value) => typeof value === 'number' && value >>> 0 === value && value >= least,
];
const SWITCH: Field = ['true or false', (value) => typeof value === 'boolean'];

const FIELDS: Record<Exclude<keyof Config, 'settings'>, Field> = {
  paths: listOf(),
  ignore: listOf(),
  strict: SWITCH,
  types: SWITCH,
  cache: SWITCH,
  command: listOf(),
  seed: from(0),
  runs: from(1),
  tests: SWITCH,
  only: listOf(Object.keys(SOURCE_KINDS)),
  includeDeps: listOf(),
  coarseClock: SWITCH,
  timeout: from(1),
  budget: from(0),
  repeats: SWITCH,
  baseline: ['a path', (value) => typeof value === 'string' && value !== ''],
  failOn: listOf(FAIL_ON),
};

/** The config file in this very directory. None if it has none. @throws {InputError} that names the field at fault. */
export function configIn(directory: string): Config | undefined {
  const file = configFileIn(directory);
  if (!file) return undefined;
  const content = readConfigFile(file);
  if (typeof content !== 'object' || content === null || Array.isArray(content) || 'then' in content)
    throw new InputError(`${file} must export a plain object`);
  const { settings, ...fields } = content as Config;
  for (const [name, value] of Object.entries(fields)) {
    if (!Object.hasOwn(FIELDS, name))
      throw new InputError(
        `${file} has no field "${name}"; the fields are settings, ${Object.keys(FIELDS).join(', ')}`,
      );
    const [expected, test] = FIELDS[name as keyof typeof FIELDS];
    if (value !== undefined && !test(value)) throw new InputError(`${file}: "${name}" must be ${expected}`);
  }
  validateSettings(settings, `${file}: "settings"`);
  return content;
}

/** The settings of the nearest config file above each source file, so that an editor and the command agree. */
export class SettingsFinder {
  private readonly byDirectory = new Map<string, Settings>();

  /** Spares reading the config file of this directory, or of one above it. */
  assume(directory: string, settings: Settings): this {
    this.byDirectory.set(directory, settings);
    return this;
  }

  of(directory: string): Settings {
    let settings = this.byDirectory.get(directory);
    if (!settings) {
      const config = configIn(directory);
      settings = config ? (config.settings ?? {}) : isProjectTop(directory) ? {} : this.of(dirname(directory));
      this.byDirectory.set(directory, settings);
    }
    return settings;
  }
}
