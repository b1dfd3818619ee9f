/** Work that pauses every few milliseconds, so that a service can answer its probes meanwhile. */
export type Work<Result = void> = Generator<void, Result, void>;

/** Does the work without pausing. */
export function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Tasks, votes or records between two pauses. */
export const SLICE = 128;

/** Does something with each item, in order. */
export function* inSlices<Item>(
  items: ArrayLike<Item>,
  action: (item: Item, index: number) => void,
  slice = SLICE,
): Work {
  for (let from = 0; from < items.length; from += slice) {
    if (from > 0) yield;
    each(items, from, Math.min(items.length, from + slice), action);
  }
}

/** Goes through steps that do their work as they are drawn. */
export function* pausing(steps: Iterable<unknown>): Work {
  const iterator = steps[Symbol.iterator]();
  for (let taken = 1; !iterator.next().done; taken++) if (taken % SLICE === 0) yield;
}

/** Apart from the generator, whose loops V8 compiles late. */
function each<Item>(
  items: ArrayLike<Item>,
  from: number,
  to: number,
  action: (item: Item, index: number) => void,
): void {
  for (let index = from; index < to; index++) action(items[index], index);
}
