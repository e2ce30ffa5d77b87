/** Something wrong with what the user gave us. Shown as one line, without a stack trace. */
export class InputError extends Error {
  override name = 'InputError';

  /** `details` are another program's words, shown below that line. */
  constructor(
    message: string,
    readonly details?: string,
  ) {
    super(message);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
