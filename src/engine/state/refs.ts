import type { Answer as Stored } from '../../answers/evidence.js';
import type { Answer, Vote } from '../../messages/chunk.js';
import type { Rejection } from '../../messages/outcome.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { ProjectStore } from './codec.js';
import { RETRACTED, withLapse } from './tasks/marks.js';
import type { Tasks } from './tasks/tasks.js';
import type { Workers } from './workers.js';

/** The refs of one worker on one task. Past this the oldest are forgotten. */
const MOST_REFS = 8;

type Said = Omit<Vote, 'task' | 'worker' | 'ref'>;
/** `answer` is what the place held once the vote was taken. A record of format 1 has no `said`. */
type NamedVote = [worker: number, task: string, answer: string, said?: Said];
type NamedGold = [task: string, answer: string];

/**
 * Some producers, such as Label Studio, name only their own id when a vote or a gold answer is deleted. These are
 * those ids. A worker's place on a task keeps the refs of the votes that were replaced, so that one can be brought back.
 */
export class Refs {
  readonly #store: ProjectStore;
  readonly #tasks: Tasks;
  readonly #workers: Workers;

  constructor(store: ProjectStore, tasks: Tasks, workers: Workers) {
    this.#store = store;
    this.#tasks = tasks;
    this.#workers = workers;
  }

  /** Has `ingest` take a vote, and remembers its ref if it has one. */
  takeVote(vote: Vote, ingest: (vote: Vote) => Rejection | undefined): Rejection | undefined {
    if (vote.ref === undefined) return ingest(vote);
    const { ref, task, worker: id, ...said } = vote;
    const known = this.#workers.indexOf(id);
    const followsRef = known !== undefined && this.#latestStands(known, task);
    const rejection = ingest(vote);
    const worker = this.#workers.indexOf(id);
    if (rejection || worker === undefined) return rejection;
    if (!followsRef) this.#setRefs(worker, task, []);
    const earlier = this.#refsOf(worker, task);
    if (!earlier.includes(ref)) this.withdraw(ref);
    this.#setRefs(worker, task, [...earlier.filter((other) => other !== ref), ref].slice(-MOST_REFS));
    this.#store.put('ref', ref, [worker, task, this.#answerOf(worker, task), said] satisfies NamedVote);
    return undefined;
  }

  /** For gold that was taken. One that it replaces is gone for good, as a task has one truth. */
  rememberGold(ref: string, task: string): void {
    const replaced = this.#store.get<string>('gold-ref-of', task);
    if (replaced !== undefined) this.undoGold(replaced);
    this.undoGold(ref);
    this.#store.put('gold-ref', ref, [task, this.#goldOf(task)] satisfies NamedGold);
    this.#store.put('gold-ref-of', task, ref);
  }

  /** Forgets a ref. If its vote stands, it gives the retraction of that, and forgets the votes before it too. */
  withdraw(ref: string): Vote | undefined {
    return this.#remove(ref, false);
  }

  /** Forgets a ref. If its vote stands, it gives the one that this had replaced, or else a retraction. */
  undoVote(ref: string): Vote | undefined {
    return this.#remove(ref, true);
  }

  /** Forgets a ref. If its gold answer stands, it gives the retraction of that. */
  undoGold(ref: string): Answer | undefined {
    const named = this.#store.get<NamedGold>('gold-ref', ref);
    if (!named) return undefined;
    const [task, answer] = named;
    this.#store.put('gold-ref', ref, undefined);
    this.#store.put('gold-ref-of', task, undefined);
    return answer === this.#goldOf(task) ? { task, retract: true } : undefined;
  }

  /** The votes that a place has under refs, oldest first. None unless the last of them is the one that stands. */
  votesOf(worker: number, task: string): (Said & { ref: string })[] {
    if (!this.#latestStands(worker, task)) return [];
    return this.#refsOf(worker, task).flatMap((ref, at, { length }) => {
      const said = this.#store.need<NamedVote>('ref', ref)[3];
      return said || at === length - 1 ? [{ ...said, ref }] : [];
    });
  }

  /** That of the gold answer that stands, if it has one. */
  goldRefOf(task: string): string | undefined {
    const ref = this.#store.get<string>('gold-ref-of', task);
    const named = ref === undefined ? undefined : this.#store.get<NamedGold>('gold-ref', ref);
    return named?.[1] === this.#goldOf(task) ? ref : undefined;
  }

  /** Forgets every ref of these workers. */
  *erase(workers: ReadonlySet<number>): Work {
    yield* inSlices(yield* this.#store.ids('ref-of'), (id) => {
      if (workers.has(parseInt(id))) this.#setRefs(parseInt(id), id.slice(id.indexOf('/') + 1), []);
    });
  }

  #remove(ref: string, bringsBack: boolean): Vote | undefined {
    const named = this.#store.get<NamedVote>('ref', ref);
    if (!named) return undefined;
    const [worker, task] = named;
    const refs = this.#refsOf(worker, task);
    const others = refs.filter((other) => other !== ref);
    if (refs.at(-1) !== ref) return void this.#setRefs(worker, task, others);
    const stands = this.#latestStands(worker, task);
    const earlier = stands && bringsBack ? others.at(-1) : undefined;
    const said = earlier === undefined ? undefined : this.#store.need<NamedVote>('ref', earlier)[3];
    this.#setRefs(worker, task, said ? others : []);
    return stands ? { ...(said ?? { retract: true }), task, worker: this.#workers.ids[worker] } : undefined;
  }

  /** A vote with no ref may have replaced the latest that had one. */
  #latestStands(worker: number, task: string): boolean {
    const latest = this.#refsOf(worker, task).at(-1);
    return (
      latest !== undefined && this.#store.need<NamedVote>('ref', latest)[2] === this.#answerOf(worker, task)
    );
  }

  /** Oldest first. Format 1 has a single ref, in no list. */
  #refsOf(worker: number, task: string): string[] {
    return [this.#store.get<string | string[]>('ref-of', `${worker}/${task}`) ?? []].flat();
  }

  /** Forgets those that are left out. */
  #setRefs(worker: number, task: string, refs: string[]): void {
    const before = this.#refsOf(worker, task);
    for (const ref of before) if (!refs.includes(ref)) this.#store.put('ref', ref, undefined);
    if (before.length + refs.length > 0)
      this.#store.put('ref-of', `${worker}/${task}`, refs.length > 0 ? refs : undefined);
  }

  #answerOf(worker: number, id: string): string {
    const { votes } = this.#tasks;
    const answer = this.#tasks.peek(id, (task) => {
      const place = votes.find(task, worker);
      if (place < 0) return undefined;
      // Neither a retraction nor an abstention has an answer.
      return withLapse(votes.marks(task, place), 0) === RETRACTED
        ? 'retracted'
        : textOf(votes.answer(task, place));
    });
    return answer ?? '';
  }

  #goldOf(id: string): string {
    return textOf(this.#tasks.peek(id, (task) => this.#tasks.goldOf(task)));
  }
}

function textOf(answer: Stored | undefined): string {
  return answer ? JSON.stringify(Number.isNaN(answer.code) ? (answer.detail ?? null) : answer.code) : '';
}
