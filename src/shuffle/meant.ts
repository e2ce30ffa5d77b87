import { dirname, resolve } from 'node:path';
import {
  evidenceAtOrigin,
  evidenceInTest,
  evidenceInTitles,
  originAt,
  type Evidence,
} from '../analysis/meant/index.js';
import { FileAnalysis } from '../analysis/reliance/file-analysis.js';
import { SettingsFinder } from '../project/config.js';
import type { BrokenTest, Finding } from '../report/finding.js';
import { meantField } from '../report/signs.js';
import type { Project } from '../syntax/project.js';

/** Gives a confirmed cause the signs that its order is meant: at its origin, and in the tests that it breaks. */
export function weigherOfCauses(cwd: string, project: Project): (cause: Finding) => Finding {
  const settings = new SettingsFinder();
  const analyses = new Map<string, FileAnalysis | undefined>();
  const analysisOf = (file: string): FileAnalysis | undefined => {
    if (!analyses.has(file)) {
      const module = project.tryOpen(resolve(cwd, file));
      const analysis =
        module &&
        new FileAnalysis(module, { settings: settings.of(dirname(module.file)), load: project.loaderFor(module) });
      analyses.set(file, analysis);
    }
    return analyses.get(file);
  };
  const atOrigin = ({ origin: place }: Finding): Evidence[] => {
    const file = analysisOf(place.file);
    const origin = file && originAt(file.module, place);
    return origin ? evidenceAtOrigin(file.frame, origin) : [];
  };
  const inTest = ({ at, file: path, name }: BrokenTest): Evidence[] => {
    const file = at && analysisOf(at.file);
    const lineOf = (offset: number): number => file!.module.lines.at(offset).line;
    const failed = [...(file?.assertions.values() ?? [])].filter(
      ({ call: { range } }) => lineOf(range[0]) <= at!.line && at!.line <= lineOf(range[1]),
    );
    const place = { line: 1, column: 1, ...at, file: resolve(cwd, at?.file ?? path) };
    return [
      ...failed.flatMap((assertion) => evidenceInTest(file!, assertion)),
      ...(path ? evidenceInTitles(name.split(' > '), place) : []),
    ];
  };
  return (cause) => {
    try {
      const inTests = cause.tests.map(inTest);
      const tests = cause.tests.map((test, index): BrokenTest =>
        inTests[index]!.length > 0 ? { ...test, looksMeant: true } : test,
      );
      return { ...cause, tests, ...meantField(cwd, atOrigin(cause), inTests.flat()) };
    } catch (error) {
      // Code that nests too deeply to be analysed must not cost the verdict of a run.
      if (error instanceof RangeError) return cause;
      throw error;
    }
  };
}
