import type { ProjectView } from '../../messages/project-view.js';
import { keyOf, type OutputRecord } from '../../messages/records.js';
import type { Work } from '../../messages/work.js';
import { isSliceOver, nextSlice } from '../../service/scheduler.js';
import type { Published, Service } from '../../service/service.js';
import type { Access } from '../access/access.js';
import { Backlog } from './backlog.js';
import { HttpError } from '../http-error.js';
import { found } from '../route.js';

export interface FeedOptions {
  /** The one project that the reader asked for, if any. */
  only?: string;
  /** Projects that it does not cover are left out. */
  access: Access;
  follow: boolean;
  /** Aborts when the reader leaves. */
  signal: AbortSignal;
  /** Aborts when the server closes. */
  closing: AbortSignal;
}

export const MOST_FEEDS = 32;
const PAGE_CHARACTERS = 64 * 1024;
/** Well under the idle limits of proxies. */
const KEEP_ALIVE_MS = 15_000;

const openFeeds = new WeakMap<Service, Set<object>>();

/** Records as JSON Lines. Each page is made only when the reader is ready for it. */
export async function openFeed(service: Service, options: FeedOptions): Promise<ReadableStream<Uint8Array>> {
  const { only, follow } = options;
  // Errors that have a status of their own must come before the first byte. A follower may await a new project.
  if (only !== undefined) await service.read(only, (view) => follow || found(view, 'project', only));
  const feeds = openFeeds.get(service) ?? new Set();
  openFeeds.set(service, feeds);
  if (feeds.size >= MOST_FEEDS)
    throw new HttpError('busy', `${MOST_FEEDS} streams of records are open already.`);

  const pages = feed(service, options, feeds);
  const end = (): void => void pages.return();
  const send = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    // A fast reader asks for page after page within one turn of the event loop.
    if (isSliceOver()) await nextSlice();
    const { done, value } = await pages.next();
    if (done) controller.close();
    else controller.enqueue(Buffer.from(value));
  };
  if (options.signal.aborted) end();
  options.signal.addEventListener('abort', end);
  return new ReadableStream({ pull: send, cancel: end }, { highWaterMark: 0 });
}

async function* feed(
  service: Service,
  options: FeedOptions,
  feeds: Set<object>,
): AsyncGenerator<string, void> {
  const { only, access, follow, signal, closing } = options;
  const backlog = new Backlog(only === undefined ? access.projects : new Set([only]));
  let wake: ((idle: boolean) => void) | undefined;
  const rouse = (): void => wake?.(false);
  const idles = (): Promise<boolean> => {
    const timer = setTimeout(() => wake?.(true), KEEP_ALIVE_MS);
    return new Promise<boolean>((resolve) => (wake = resolve)).finally(() => clearTimeout(timer));
  };
  function* hear(published: Published): Work {
    yield* backlog.add(published);
    rouse();
  }
  // Listening starts before the current records are read, so that nothing falls between the two.
  const unsubscribe = follow ? service.subscribe?.(hear) : undefined;
  feeds.add(backlog);
  signal.addEventListener('abort', rouse);
  closing.addEventListener('abort', rouse);
  try {
    for (const project of only === undefined ? await service.projects() : [only]) {
      if (access.covers(project)) yield* current(service, project, backlog);
    }
    while (follow && !signal.aborted) {
      if (backlog.overflowed) throw new Error('The reader fell too far behind. Connect again.');
      const text = page(backlog.drain());
      if (text !== '') yield text;
      else if (closing.aborted) return;
      else if (await idles()) yield '\n';
    }
  } catch (error) {
    yield page([{ type: 'error', message: (error as Error).message }]);
  } finally {
    feeds.delete(backlog);
    closing.removeEventListener('abort', rouse);
    unsubscribe?.();
  }
}

/** Commits go on between pages, and each record is read as it is sent. */
async function* current(service: Service, project: string, backlog: Backlog): AsyncGenerator<string> {
  let reading: { view: ProjectView; rest: Iterator<OutputRecord> } | undefined;
  function* unsent(view: ProjectView | undefined): Generator<OutputRecord> {
    if (!view) return;
    // A project that was restored or begun again is read from its start.
    if (reading?.view !== view) reading = { view, rest: recordsOf(view) };
    for (let next = reading.rest.next(); !next.done; next = reading.rest.next()) {
      backlog.drop(keyOf(next.value));
      yield next.value;
    }
  }
  for (;;) {
    const text = await service.read(project, (view) => page(unsent(view)));
    if (text === '') break;
    yield text;
  }
  const alerts = await service.read(project, (view) => [...(view?.alerts() ?? [])].reverse());
  for (const alert of alerts) backlog.drop(keyOf(alert));
  for (const alert of alerts) yield page([alert]);
}

function* recordsOf(view: ProjectView): Generator<OutputRecord> {
  yield* view.labels();
  yield* view.workers();
}

function page(entries: Iterable<object>): string {
  let text = '';
  for (const entry of entries) {
    text += `${JSON.stringify(entry)}\n`;
    if (text.length >= PAGE_CHARACTERS) break;
  }
  return text;
}
