import { stripVTControlCharacters } from 'node:util';
import { openChannel } from '../../runtime/channel.js';

interface FileResult {
  testExecError?: { message?: string; stack?: string | null };
  testResults: {
    ancestorTitles: string[];
    title: string;
    fullName: string;
    status: string;
    failureMessages: string[];
  }[];
}

interface JestTest {
  path: string;
  context: { config: { id: string } };
}

function failure(text: string | null | undefined): { message: string; stack: string } | undefined {
  const stack = stripVTControlCharacters(text ?? '');
  return stack ? { message: stack.replace(/^Error: /, '').split(/\n\s+at /)[0]!, stack } : undefined;
}

class Reporter {
  private readonly channel = openChannel()!;

  onTestCaseResult(): void {
    this.channel.send({ type: 'alive' });
  }

  onTestResult({ path, context }: JestTest, { testResults, testExecError }: FileResult): void {
    const common = { type: 'test', lane: path, file: path, project: context.config.id } as const;
    for (const { ancestorTitles, title, fullName, status, failureMessages } of testResults) {
      if (status !== 'passed' && status !== 'failed') continue;
      this.channel.send({
        ...common,
        titles: [...ancestorTitles, title],
        scope: fullName,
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
