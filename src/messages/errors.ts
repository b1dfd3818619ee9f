/** The caller's flags, settings or files are wrong. The command exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Going on would lose or corrupt state. The message says what to do, and the command exits with 1. */
export class StopError extends Error {
  override readonly name = 'StopError';
}
