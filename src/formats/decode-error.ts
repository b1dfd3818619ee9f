import type { RejectReason } from '../messages/outcome.js';

/** A message, or one item of it, is refused. Everything else goes on. */
export class DecodeError extends Error {
  override readonly name = 'DecodeError';

  constructor(
    message: string,
    readonly reason: RejectReason = 'undecodable',
  ) {
    // A chunk may hold 100,000 bad votes, and a stack costs far more than the check did.
    const depth = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = depth;
  }
}
