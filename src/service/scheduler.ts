// Long work shares one thread with probes, queries and the other partitions, so it runs a time slice at a time.
import type { Work } from '../messages/work.js';

/** A request needs a few turns of the event loop, and in each turn every busy partition has a slice. */
const SLICE_MS = 5;

/** One clock for all callers, so that many short jobs in a row pause just as one long job does. */
let sliceBegan = 0;

export function isSliceOver(): boolean {
  // A simulated clock starts again with each run.
  return Math.abs(performance.now() - sliceBegan) >= SLICE_MS;
}

/** Lets the event loop run, and begins a new slice. */
export async function nextSlice(): Promise<void> {
  await new Promise((resolve) => setImmediate(resolve));
  sliceBegan = performance.now();
}

/** Does the work, and gives the event loop a turn whenever a slice is over. */
export async function drive<Result>(work: Work<Result>): Promise<Result> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (isSliceOver()) await nextSlice();
  }
}

/** Too few items to fill a slice, and enough to make the look at the clock cost nothing. */
const STRIDE = 64;

/** A loop over cheap items, as work. */
export function* each<Item>(items: Iterable<Item>, visit: (item: Item) => void): Work {
  let visited = 0;
  for (const item of items) {
    visit(item);
    if (++visited % STRIDE === 0) yield;
  }
}
