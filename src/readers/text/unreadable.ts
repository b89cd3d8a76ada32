/** Thrown when a file cannot be understood. It becomes a finding, and the file keeps the items it had. */
export class Unreadable extends Error {
  constructor(
    cause: string,
    readonly line = 1,
  ) {
    super(cause);
    this.name = 'Unreadable';
  }
}

/** Reads another file on a file's behalf. If that one is unreadable, so is the file that depends on it. */
export function consulting<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new Unreadable(`it depends on ${path}:${error.line}, where ${error.message}`);
  }
}
