import type { TaskContent } from '../../../messages/chunk.js';
import { clamp } from '../../../maths/numbers.js';
import { chainField, type Step } from '../../../structure/smoothing.js';
import { Transitions, type SavedTransitions } from '../../../structure/transitions.js';
import { placeOf, type Groups } from './groups.js';
import type { Hearing } from './neighbours.js';

/** Each way, a task hears this many of which something is known, among this many in all. */
export const LAG = { heard: 10, tasks: 64 };
const MOST_STEPS = 4096;

export interface Chain {
  transitions: SavedTransitions;
  /** The usual difference between one position and the next. */
  unit: number;
}

export function isPlaced(content: TaskContent | undefined): content is { group: string; position: number } {
  return Boolean(content?.group) && content!.position !== undefined;
}

/** A gap counts as the tasks that would fill it, and a tie as one step. */
export function stepsOver(gap: number, unit: number): number {
  return clamp(Math.round(Math.abs(gap) / unit), 1, MOST_STEPS);
}

/** What the tasks around one in its chain say of it. */
export class Smoother {
  readonly #groups: Groups;
  readonly #hearing: Hearing;
  readonly #unit: number;
  readonly #bySteps = new Map<number, Transitions>();

  constructor(groups: Groups, hearing: Hearing, { transitions, unit }: Chain) {
    this.#groups = groups;
    this.#hearing = hearing;
    this.#unit = unit;
    this.#bySteps.set(1, new Transitions(transitions));
  }

  fieldOf(task: string, content: TaskContent | undefined): number[] | undefined {
    if (!isPlaced(content)) return undefined;
    const [before, after] = [this.#side(task, content, -1), this.#side(task, content, 1)];
    return before.length + after.length > 0
      ? chainField(before, after, this.#over(1).saved.shares)
      : undefined;
  }

  #side(task: string, content: { group: string; position: number }, way: 1 | -1): Step[] {
    const side: Step[] = [];
    let [last, steps, tasks] = [content.position, 0, 0];
    this.#groups.walk(content.group, placeOf(task, content), way, ([position, other]) => {
      if (position === -Infinity) return false;
      steps += stepsOver(position - last, this.#unit);
      last = position;
      const likelihood = this.#hearing.likelihoodOf(other);
      if (likelihood) {
        side.push({ likelihood, transitions: this.#over(Math.min(steps, MOST_STEPS)) });
        steps = 0;
      }
      return side.length < LAG.heard && ++tasks < LAG.tasks;
    });
    return side;
  }

  #over(steps: number): Transitions {
    return (
      this.#bySteps.get(steps) ?? this.#bySteps.set(steps, this.#bySteps.get(1)!.over(steps)).get(steps)!
    );
  }
}
