import type { Chunk } from '../../messages/chunk.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { RecordKey } from '../../messages/records.js';
import type { Work } from '../../messages/work.js';
import { each, nextSlice } from '../scheduler.js';
import { BusyError, type Published, type WorkRequest } from '../service.js';
import { assign } from './assign.js';
import type { Assignment } from './assignment.js';
import { Dispatcher } from './dispatcher.js';
import { follow } from './follow.js';

/** The longest lease. */
export const MOST_SECONDS = 7 * 86_400;
/** How long a request may look for work. What it has passed over by then stays passed. */
const SEARCH_MS = 20_000;
const TURN_MS = 5;

/** The dispatchers of one fold. A project has one only once somebody has asked it for work. */
export class Dispatchers {
  readonly #all = new Map<string, { dispatcher: Dispatcher; asked: number }>();

  of(view: ProjectView): Dispatcher {
    const dispatcher = this.#all.get(view.project)?.dispatcher ?? new Dispatcher(view);
    this.#all.set(view.project, { dispatcher, asked: Date.now() });
    return dispatcher;
  }

  /** Takes in one commit. */
  *follow(chunks: Chunk[], { removed, revisions }: Published): Work {
    const news = new Map<string, { chunks: Chunk[]; changed: RecordKey[] }>();
    for (const chunk of chunks) {
      const asked = this.#all.get(chunk.project)?.asked ?? -Infinity;
      if (chunk.delete || Date.now() - asked > 1000 * MOST_SECONDS) this.#all.delete(chunk.project);
      else if (news.has(chunk.project)) news.get(chunk.project)!.chunks.push(chunk);
      else news.set(chunk.project, { chunks: [chunk], changed: [] });
    }
    if (news.size === 0) return;
    const note = (key: RecordKey): unknown => news.get(key[1])?.changed.push(key);
    yield* each(removed, note);
    yield* each(revisions, ({ key }) => note(key));
    for (const [project, { chunks, changed }] of news) {
      const dispatcher = this.#all.get(project)?.dispatcher;
      if (dispatcher) yield* follow(dispatcher, chunks, changed);
    }
  }
}

/** Has a turn with a project's dispatcher, between commits. It says whether the request is done. */
type TakeTurn = (turn: (dispatcher: Dispatcher | undefined) => boolean) => Promise<boolean>;

/** As `Service.assign`. A long search is spread over many turns, so that it holds up no commit and no other worker. */
export async function assignInTurns(request: WorkRequest, take: TakeTurn): Promise<Assignment[] | undefined> {
  const deadline = performance.now() + SEARCH_MS;
  let begun: { dispatcher: Dispatcher; work: Work<Assignment[]> } | undefined;
  let assignments: Assignment[] | undefined;
  const turn = (dispatcher: Dispatcher | undefined): boolean => {
    if (!dispatcher) return true;
    // A project that was restored or begun again has another.
    if (begun?.dispatcher !== dispatcher) begun = { dispatcher, work: assign(dispatcher, request) };
    // A turn has its own clock, or one that came after a commit would find its slice over at once.
    const end = performance.now() + TURN_MS;
    let step = begun.work.next();
    while (!step.done && performance.now() < end) step = begun.work.next();
    if (step.done) assignments = step.value;
    return step.done === true;
  };
  while (!(await take(turn))) {
    if (performance.now() > deadline)
      throw new BusyError('The search for work is taking long. Ask again, and it goes on from where it is.');
    await nextSlice();
  }
  return assignments;
}
