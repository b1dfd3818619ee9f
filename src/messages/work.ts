/** Work that pauses every few milliseconds, so that a service can answer its probes meanwhile. */
export type Work<Result = void> = Generator<void, Result, void>;

/** Does the work without pausing. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
