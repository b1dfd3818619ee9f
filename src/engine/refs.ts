import type { Vote } from '../messages/chunk.js';
import type { Project } from './project.js';

/** Some producers, such as Label Studio, name only their own id when a vote is deleted. These are those ids. */
export class Refs {
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  /** For a vote that was taken. One that it replaces can no longer be withdrawn. */
  remember({ ref, task, worker: id }: Vote): undefined {
    if (ref === undefined) return;
    const { roster, shelf } = this.#project;
    const worker = roster.get(id)?.index;
    if (worker === undefined) return;
    const replaced = shelf.get<string>('ref-of', `${worker}/${task}`);
    if (replaced !== undefined) this.take(replaced);
    this.take(ref);
    shelf.put('ref', ref, [worker, task, this.#answerOf(worker, task)]);
    shelf.put('ref-of', `${worker}/${task}`, ref);
  }

  /** Forgets a ref, and gives the retraction of the vote that it named. */
  take(ref: string): Vote | undefined {
    const { roster, shelf } = this.#project;
    const named = shelf.get<[worker: number, task: string, answer: string]>('ref', ref);
    if (!named) return undefined;
    const [worker, task, answer] = named;
    shelf.put('ref', ref, undefined);
    shelf.put('ref-of', `${worker}/${task}`, undefined);
    // A vote with no ref may have replaced it.
    if (answer !== this.#answerOf(worker, task)) return undefined;
    return { task, worker: roster.byIndex[worker].id, retract: true };
  }

  /** Forgets every ref of these workers, given by index. */
  erase(workers: Set<number>): void {
    const { shelf } = this.#project;
    for (const id of shelf.ids('ref-of')) {
      if (workers.has(parseInt(id))) this.take(shelf.need('ref-of', id));
    }
  }

  #answerOf(worker: number, id: string): string {
    const task = this.#project.tasks.peek(id);
    const place = task?.find(worker) ?? -1;
    return place < 0 ? '' : String(task!.sets?.get(place) ?? task!.answer(place));
  }
}
