import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ProjectView } from '../../messages/project-view.js';
import { BusyError, NotOwnerError, type Service } from '../../service/service.js';
import { HttpError } from '../http-error.js';
import { ask, type Call } from '../route.js';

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

/** A long text about a project. Each slice is read only when the client is ready for it, and a failure breaks the stream. */
export async function textStream(
  { service, request }: Pick<Call, 'service' | 'request'>,
  project: string,
  texts: (view: ProjectView) => Iterable<string>,
): Promise<ReadableStream<Uint8Array>> {
  const parts = slices(service, project, texts);
  // Errors that have a status of their own must come before the first byte.
  let first: IteratorResult<Slice<string>, void> | undefined = await parts.next();
  let isCancelled = false;
  // The project has gone or moved, which is no fault to log. Only a broken connection tells the client.
  const breakOff = (error: unknown): IteratorResult<Slice<string>, void> => {
    if (![HttpError, BusyError, NotOwnerError].some((type) => error instanceof type)) throw error;
    request.socket.destroy();
    return { done: true, value: undefined };
  };
  return new ReadableStream({
    async pull(controller) {
      while (!isCancelled) {
        const { done, value } = first ?? (await parts.next().catch(breakOff));
        first = undefined;
        if (isCancelled) return;
        if (done) return controller.close();
        const text = value.items.join('');
        if (text !== '') return controller.enqueue(Buffer.from(text));
      }
    },
    cancel: () => void (isCancelled = true),
  });
}
