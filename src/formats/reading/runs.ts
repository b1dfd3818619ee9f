import type { Vote } from '../../messages/chunk.js';
import { answerText } from '../layouts/answers/answer-text.js';

/** Makes one vote of a worker's repeated answers to a task: the commonest, and of equals the first to get there. */
export class Runs {
  readonly #pairs = new Map<string, { leader: string; counts: Map<string, number> }>();

  /** Counts a vote, and says whether it changes the worker's answer. If so, it replaces their earlier vote. A retraction starts the count anew. */
  takesLead(project: string, vote: Vote): boolean {
    const key = JSON.stringify([project, vote.task, vote.worker, vote.left, vote.right]);
    if (vote.retract) this.#pairs.delete(key);
    const label = vote.label ?? answerText(vote);
    if (label === undefined) return !this.#pairs.has(key);
    const pair = this.#pairs.get(key);
    if (!pair) {
      this.#pairs.set(key, { leader: label, counts: new Map([[label, 1]]) });
      return true;
    }
    const count = (pair.counts.get(label) ?? 0) + 1;
    pair.counts.set(label, count);
    if (count <= pair.counts.get(pair.leader)!) return false;
    pair.leader = label;
    return true;
  }
}
