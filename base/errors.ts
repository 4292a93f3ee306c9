/** The failures that users can cause and mend. Anything else that is thrown is a bug in platen. */

/** A failure whose message is fit to show as it is. It names the file or device and the cause. */
export class PlatenError extends Error {
  /** The status that a command ends with on this failure. */
  readonly exitStatus: number;

  constructor(message: string, exitStatus: number, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
    this.exitStatus = exitStatus;
  }
}

/** The arguments make no sense. Exit status 2. */
export class UsageError extends PlatenError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 2, options);
  }
}

/** An input is missing, damaged, too large or of a kind that cannot be read. Exit status 3. */
export class InputError extends PlatenError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 3, options);
  }
}

/** A result could not be written. Exit status 4. */
export class OutputError extends PlatenError {
  constructor(message: string, options?: ErrorOptions) {
    super(message, 4, options);
  }
}

/** The cause of a failure in a few words, without the system call and path that Deno appends. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\).*/s, "");
}
