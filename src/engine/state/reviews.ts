import type { Answer } from '../../answers/evidence.js';
import { untriedReviewing } from '../../quality/reviews/fit.js';
import { HabitGrid } from '../../quality/reviews/habit.js';
import type { Reviewing } from '../../quality/reviews/showing.js';
import type { ProjectStore } from './codec.js';

export type SavedReviews = [count: number, nextFit: number, reviewing: Reviewing | null];

/** What a project keeps of the votes that were shown an answer, beside their marks and their workers' habits. */
export class Reviews {
  /** Those that have come. While there are none, no step looks for them. */
  count: number;
  /** The count at which the reviewers are next fitted. */
  nextFit: number;
  readonly #store: ProjectStore;
  #fitted: Reviewing | undefined;
  #untried: Reviewing | undefined = undefined;
  #grid: HabitGrid | undefined = undefined;

  constructor(store: ProjectStore, [count, nextFit, fitted]: SavedReviews = [0, 1, null]) {
    this.#store = store;
    this.count = count;
    this.nextFit = nextFit;
    this.#fitted = fitted ?? undefined;
  }

  get reviewing(): Reviewing {
    return this.#fitted ?? (this.#untried ??= untriedReviewing());
  }

  set reviewing(fitted: Reviewing) {
    this.#fitted = fitted;
    this.#grid = undefined;
  }

  get grid(): HabitGrid {
    return (this.#grid ??= new HabitGrid(this.reviewing));
  }

  /** What the code of an overruled answer does not say. Only an export reads it, so it takes no memory. */
  detailOf(task: string, place: number): Answer['detail'] {
    return this.#store.get('answer', `shown/${place}/${task}`);
  }

  setDetail(task: string, place: number, detail: Answer['detail']): void {
    this.#store.put('answer', `shown/${place}/${task}`, detail);
  }

  save(): SavedReviews | undefined {
    return this.count > 0 ? [this.count, this.nextFit, this.#fitted ?? null] : undefined;
  }
}
