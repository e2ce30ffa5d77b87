import { accessSync, constants, readFileSync } from 'node:fs';
import { InputError } from '../project/input-error.js';
import { encodeSource, readSource, type Encoding } from '../project/encoding.js';
import type { SourceModule } from '../syntax/source-module.js';
import { replaceFile } from '../hash/replace-file.js';
import type { Journal } from './journal/journal.js';

/** A source file that the fixer may write, several times over. At every moment it is whole on disk. */
export class EditedFile {
  /** What the file held when we last read or wrote it. */
  private bytes: Buffer;
  private readonly original: Buffer;
  readonly encoding: Encoding;

  constructor(
    readonly module: SourceModule,
    private readonly journal?: Journal,
  ) {
    this.encoding = readSource(module.file).encoding;
    this.bytes = this.original = this.encode(module.text);
  }

  get isEdited(): boolean {
    return !this.bytes.equals(this.original);
  }

  encode(text: string): Buffer {
    return encodeSource({ text, encoding: this.encoding });
  }

  /** @throws {InputError} and leaves the file as it is, if someone else changed it or it cannot be written. */
  write(text: string): void {
    const { file } = this.module;
    const bytes = this.encode(text);
    if (bytes.equals(this.bytes)) return;
    try {
      accessSync(file, constants.W_OK);
      if (!bytes.equals(this.original)) this.journal?.note(file, this.original, bytes);
      replaceFile(file, bytes, () => {
        if (!readFileSync(file).equals(this.bytes))
          throw new InputError('was edited while orderproof ran, so it was not overwritten');
      });
      this.bytes = bytes;
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError(`cannot be written (${(error as NodeJS.ErrnoException).code})`);
    }
  }
}
