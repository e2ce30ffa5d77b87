import { installedMajor } from '../project/installed-version.js';
import { Project } from '../syntax/project.js';
import { avoidSharedBuffer } from '../syntax/oxc.js';
import { parseModule } from '../syntax/parse.js';
import { instrument, type Probes } from './instrument.js';
import { originalsOf } from './original-source.js';
import { siteIds } from './site-ids.js';

const project = new Project();

/** Parses and instruments a file inside a test process. @throws {InputError} if it does not parse. */
export function instrumentSource(file: string, source: string, root: string, probes: Probes): string {
  avoidSharedBuffer();
  const module = parseModule(file, source.replace(/^\uFEFF/, ''));
  return instrument(
    module,
    siteIds(module, root, originalsOf(module, project)),
    { load: project.loaderFor(module), majorOf: installedMajor },
    probes,
  );
}
