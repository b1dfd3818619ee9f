import type { Vote } from '../../messages/chunk.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { ProjectStore } from './codec.js';
import type { Tasks } from './tasks.js';
import type { Workers } from './workers.js';

/** Some producers, such as Label Studio, name only their own id when a vote is deleted. These are those ids. */
export class Refs {
  readonly #store: ProjectStore;
  readonly #tasks: Tasks;
  readonly #workers: Workers;

  constructor(store: ProjectStore, tasks: Tasks, workers: Workers) {
    this.#store = store;
    this.#tasks = tasks;
    this.#workers = workers;
  }

  /** For a vote that was taken. One that it replaces can no longer be withdrawn. */
  remember(ref: string, task: string, id: string): void {
    const worker = this.#workers.indexOf(id);
    if (worker === undefined) return;
    const replaced = this.#store.get<string>('ref-of', `${worker}/${task}`);
    if (replaced !== undefined) this.take(replaced);
    this.take(ref);
    this.#store.put('ref', ref, [worker, task, this.#answerOf(worker, task)]);
    this.#store.put('ref-of', `${worker}/${task}`, ref);
  }

  /** Forgets a ref, and gives the retraction of the vote that it named. */
  take(ref: string): Vote | undefined {
    const named = this.#store.get<[worker: number, task: string, answer: string]>('ref', ref);
    if (!named) return undefined;
    const [worker, task, answer] = named;
    this.#store.put('ref', ref, undefined);
    this.#store.put('ref-of', `${worker}/${task}`, undefined);
    // A vote with no ref may have replaced it.
    if (answer !== this.#answerOf(worker, task)) return undefined;
    return { task, worker: this.#workers.ids[worker], retract: true };
  }

  /** Forgets every ref of these workers. */
  *erase(workers: ReadonlySet<number>): Work {
    yield* inSlices(yield* this.#store.ids('ref-of'), (id) => {
      if (workers.has(parseInt(id))) this.take(this.#store.need('ref-of', id));
    });
  }

  #answerOf(worker: number, id: string): string {
    const { votes } = this.#tasks;
    const answer = this.#tasks.peek(id, (task) => {
      const place = votes.find(task, worker);
      return place < 0 ? undefined : votes.answer(task, place);
    });
    return answer ? JSON.stringify(answer.detail ?? answer.code) : '';
  }
}
