import { InputError } from '../input-error.js';
import { validateSettings, type Settings } from '../settings.js';
import { findConfigFile, readConfigFile } from './config-file.js';

/** What `orderproof.config.js` exports. */
export interface Config {
  settings?: Settings | undefined;
}

/** The config that governs a directory; empty if there is none. */
export function loadConfig(directory: string): Config {
  const file = findConfigFile(directory);
  if (!file) return {};
  const content = readConfigFile(file);
  if (typeof content !== 'object' || content === null) throw new InputError(`${file} must export an object`);
  return { settings: validateSettings((content as Config).settings, `${file}: "settings"`) };
}
