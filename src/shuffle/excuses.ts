import { isMarkedAt } from '../analysis/fixed/ordered-comments.js';
import { isAboutOrder } from '../analysis/fixed/test-titles.js';
import { gradeOf } from '../order.js';
import { Project } from '../syntax/project.js';
import type { SiteMap } from '../runtime/search/site-map.js';
import { failurePlace } from './failure-place.js';
import type { SiteId } from '../runtime/protocol.js';
import type { Test } from './run-result.js';

/** The failures that come of an order which someone meant. */
export class Excuses {
  private readonly project = new Project();
  private excused: readonly Test[] = [];

  /** The failures that are under no mark. */
  withoutMarked<Failure extends { test: Test }>(failures: readonly Failure[]): Failure[] {
    const tests = failures.map(({ test }) => test);
    const marked = new Set(tests.filter((test) => test.outcome === 'failed' && this.failsUnderMark(test)));
    this.excused = tests.filter((test) => marked.has(test) || test.titles.some(isAboutOrder));
    return failures.filter(({ test }) => !marked.has(test));
  }

  /** An assertion under `// @ordered` may rely on an order that arises anywhere. */
  failsUnderMark(test: Test): boolean {
    const place = failurePlace(test);
    const module = place && this.project.tryOpen(place.file);
    return (
      place !== undefined &&
      module !== undefined &&
      isMarkedAt(module, module.lines.startOf(place.line) + place.column - 1)
    );
  }

  /** A test that may rely on the order fails when it is shuffled, and can leave a mess that the next one trips over. */
  isFallout({ lane }: Test, site: SiteId, map: SiteMap): boolean {
    return gradeOf(map.sources.get(site)!) === 'incidental' && map.isReachedOnlyBy(this.excused, lane, site);
  }
}
