import type { TypedProject } from '../analysis/types/typed-project.js';
import { isTypeScript } from '../project/extensions.js';
import type { Change } from './workspace.js';

export interface TypeFault {
  file: string;
  line: number;
  message: string;
}

/** Finds the type errors that changes bring in. Those that a file had before do not count. */
export class TypeErrors {
  private readonly known = new Map<string, TypeFault[]>();

  constructor(private readonly typed: TypedProject) {}

  addedBy(changes: ReadonlyMap<string, Change>): TypeFault[] {
    const typed = [...changes.values()].filter(({ module }) => isTypeScript(module.file));
    const unseen = typed.filter(({ module }) => !this.known.has(module.file));
    for (const [index, faults] of this.check(unseen.map(({ module }) => module)).entries())
      this.known.set(unseen[index]!.module.file, faults);
    return this.check(typed.map(({ module, text }) => ({ file: module.file, text }))).flatMap((faults, index) => {
      const old = this.known.get(typed[index]!.module.file)!.map(({ message }) => message);
      return faults.filter(({ message }) => !old.includes(message) || old.splice(old.indexOf(message), 1).length === 0);
    });
  }

  /** All files are set before any is checked, since each change builds the program again. */
  private check(files: readonly { file: string; text: string }[]): TypeFault[][] {
    const sources = files.map(({ file, text }) => this.typed.fileWith(file, text));
    return sources.map((source, index) =>
      source
        .getProject()
        .getProgram()
        .getSemanticDiagnostics(source)
        .map((diagnostic) => {
          const message = diagnostic.getMessageText();
          return {
            file: files[index]!.file,
            line: diagnostic.getLineNumber() ?? 0,
            message: typeof message === 'string' ? message : message.getMessageText(),
          };
        }),
    );
  }
}
