import { dirname } from 'node:path';
import { DRIVER_PACKAGES } from '../libraries/drivers.js';
import { SettingsFinder } from '../project/config.js';
import { installedManifest } from '../project/packages.js';
import { installedMajor } from '../project/installed-version.js';
import type { Plan } from '../runtime/protocol.js';
import { Project } from '../syntax/project.js';
import { avoidSharedBuffer } from '../syntax/oxc.js';
import { parseModule } from '../syntax/parse.js';
import { instrument, type Probes } from './instrument.js';
import { originalsOf } from './original-source.js';
import { siteIds } from './site-ids.js';

const project = new Project();
const settings = new SettingsFinder();
const driversByFolder = new Map<string, boolean>();

function seesDriver(file: string): boolean {
  const folder = dirname(file);
  if (!driversByFolder.has(folder))
    driversByFolder.set(
      folder,
      DRIVER_PACKAGES.some((name) => installedManifest(file, name) !== undefined),
    );
  return driversByFolder.get(folder)!;
}

/** Parses and instruments a file inside a test process. @throws {InputError} if it does not parse. */
export function instrumentSource(
  file: string,
  source: string,
  { root, unorderedSources }: Pick<Plan, 'root' | 'unorderedSources'>,
  probes: Probes,
): string {
  avoidSharedBuffer();
  const module = parseModule(file, source.replace(/^\uFEFF/, ''));
  return instrument(
    module,
    siteIds(module, root, originalsOf(module, project)),
    {
      load: project.loaderFor(module),
      majorOf: installedMajor,
      // The parent process has read the root's config, which may be code that should not run among the tests.
      settings: unorderedSources ? { unorderedSources } : settings.assume(root, {}).of(dirname(file)),
    },
    { ...probes, hasDriver: seesDriver(file) },
  );
}
