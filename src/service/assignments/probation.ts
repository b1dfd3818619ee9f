import type { Question } from '../../messages/openings.js';
import { keyOf } from './leases.js';

/** A muted worker may try as many settled tasks as they had given votes, and at least this many. */
const LEAST_ALLOWANCE = 100;

/** The settled tasks that one muted worker may try. Only an answer uses one up: what they leave comes to them again. */
export class Probation {
  /** How many more they may be given. */
  allowance: number;
  readonly #unanswered = new Map<string, { question: Question; expires: number }>();

  constructor(votes: number) {
    this.allowance = Math.max(LEAST_ALLOWANCE, votes);
  }

  get unanswered(): number {
    return this.#unanswered.size;
  }

  give(question: Question, expires: number): void {
    this.allowance -= 1;
    this.#unanswered.set(keyOf(question), { question, expires });
  }

  /** Gives again up to `limit` of those that expired or were handed back. One that no longer serves is refunded. */
  giveAgain(limit: number, expires: number, serves: (question: Question) => boolean): Question[] {
    const [questions, now] = [[] as Question[], Date.now()];
    for (const [key, trial] of this.#unanswered) {
      if (questions.length === limit) break;
      if (trial.expires > now) continue;
      this.#unanswered.delete(key);
      this.allowance += 1;
      if (serves(trial.question)) questions.push(trial.question);
    }
    for (const question of questions) this.give(question, expires);
    return questions;
  }

  noteAnswer(question: Question): void {
    this.#unanswered.delete(keyOf(question));
  }

  handBack(question: Question): void {
    const trial = this.#unanswered.get(keyOf(question));
    if (trial) trial.expires = 0;
  }
}
