import { stripVTControlCharacters } from 'node:util';
import { openChannel } from '../../runtime/channel.js';
import { scopeNamer } from '../../runtime/test-tree.js';

interface FileResult {
  testExecError?: { message?: string; stack?: string | null };
  testResults: {
    ancestorTitles: string[];
    title: string;
    status: string;
    failureMessages: string[];
  }[];
}

interface JestTest {
  path: string;
  context: { config: { id?: string; name?: string } };
}

function failure(text: string | null | undefined): { message: string; stack: string } | undefined {
  const stack = stripVTControlCharacters(text ?? '');
  return stack ? { message: stack.replace(/^Error: /, '').split(/\n\s+at /)[0]!, stack } : undefined;
}

class Reporter {
  private readonly channel = openChannel()!;

  onRunStart({ numTotalTestSuites: files }: { numTotalTestSuites: number }): void {
    this.channel.send({ type: 'planned', files });
  }

  onTestCaseResult({ path }: JestTest, { ancestorTitles, title, status }: FileResult['testResults'][number]): void {
    const test = { type: 'test' as const, lane: path, file: path, titles: [...ancestorTitles, title] };
    const hasRun = status === 'passed' || status === 'failed';
    this.channel.send({ type: 'alive', result: hasRun ? { ...test, outcome: status } : undefined });
  }

  onTestResult({ path, context }: JestTest, { testResults, testExecError }: FileResult): void {
    // Jest 27 has its id under `name`.
    const common = { type: 'test', lane: path, file: path, project: context.config.id ?? context.config.name } as const;
    const name = scopeNamer();
    for (const { ancestorTitles, title, status, failureMessages } of testResults) {
      const titles = [...ancestorTitles, title];
      const scope = name(titles);
      if (status !== 'passed' && status !== 'failed') continue;
      this.channel.send({
        ...common,
        titles,
        scope,
        outcome: status,
        ...failure(failureMessages[0]),
      });
    }
    const crash = testExecError && failure([testExecError.message, testExecError.stack].filter(Boolean).join('\n'));
    this.channel.send({
      ...common,
      titles: [],
      container: true,
      outcome: testExecError ? 'failed' : 'passed',
      ...crash,
    });
  }
}

export = Reporter;
