import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ProjectView } from '../messages/project-view.js';
import { BusyError, type Service } from '../service/service.js';
import { ask } from './route.js';

const SLICE_MS = 20;

export interface Slice<Item> {
  items: Item[];
  /** The time for which it held up the service. */
  milliseconds: number;
}

/**
 * Reads one of a project's long lists a moment at a time, so that votes and probes are not kept waiting.
 * Commits go on in between, and each item is as it stood when it was read.
 */
export async function* slices<Item>(
  service: Service,
  project: string,
  list: (view: ProjectView) => Iterable<Item>,
): AsyncGenerator<Slice<Item>, void> {
  let reading: { view: ProjectView; rest: Iterator<Item> } | undefined;
  let done = false;
  const readSlice = (view: ProjectView): Slice<Item> => {
    const began = performance.now();
    reading ??= { view, rest: list(view)[Symbol.iterator]() };
    // The earlier view may be ahead of what was committed, and its store may be closed.
    if (reading.view !== view) throw new BusyError('The project was restored while it was being read.');
    const items: Item[] = [];
    do {
      const next = reading.rest.next();
      if (next.done) done = true;
      else items.push(next.value);
    } while (!done && performance.now() - began < SLICE_MS);
    return { items, milliseconds: performance.now() - began };
  };
  while (!done) {
    yield await ask(service, project, readSlice);
    await nextTurn();
  }
}
