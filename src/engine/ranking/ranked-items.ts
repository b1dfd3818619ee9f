// Each comparison tells its two items what its votes say of them, and the items' labels go out.
import type { Answer as Stored, Evidence } from '../../answers/evidence.js';
import type { Belief, Ranking } from '../../answers/kind.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Answer } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { ProjectStore } from '../state/codec.js';
import type { Emit, Inference, Subjects, Take } from '../state/subjects.js';
import type { Tasks } from '../state/tasks/tasks.js';
import { Items, TERMS, VOTES } from './items.js';
import { publishItems, type LabelHost } from './labels.js';
import { comparisonId, mirrored, sidesIn, sidesOf } from './sides.js';

const NO_SIDES: Rejection = {
  reason: 'invalid',
  message: "this project's answers are comparisons, and left, right and winner are missing",
};
const TOO_MANY: Rejection = { reason: 'limit', message: `a project ranks ${LIMITS.items} items` };

/** The subjects of a project whose tasks each compare two items. */
export class RankedItems implements Subjects {
  readonly areTasks = false;
  readonly perTask = 2;
  readonly items: Items;
  readonly #host: LabelHost;
  readonly #tasks: Tasks;
  readonly #ranking: Ranking<Belief>;
  readonly #terms = new Float64Array(TERMS);

  constructor(host: LabelHost, tasks: Tasks, ranking: Ranking<Belief>, store: ProjectStore) {
    this.items = new Items(store, tasks);
    this.#host = host;
    this.#tasks = tasks;
    this.#ranking = ranking;
    // A lone vote on a comparison is held against the items' other comparisons.
    tasks.leastToCompare = 1;
  }

  *idsFrom(place: number): Iterable<string> {
    for (let item = place; item < this.items.ids.length; item++) yield this.items.ids[item];
  }

  register(id: string): Rejection | undefined {
    return this.items.register(id) ? undefined : TOO_MANY;
  }

  placing<Item extends Answer>(take: Take<Item>): Take<Item> {
    const { items } = this;
    return (item) => {
      const sides = sidesIn(item);
      if (!sides) return NO_SIDES;
      const [left, right, task] = sides;
      const isFull = items.ids.length + 2 > LIMITS.items;
      if (isFull && [left, right].some((id) => items.indexOf(id) === undefined)) return TOO_MANY;
      return take({ ...item, left, right, task: comparisonId(left, right, task) });
    };
  }

  /** Which of two items is the better holds in either order. */
  tasksFor(known: Answer): Answer[] {
    const [left, right] = sidesOf(known.task)!;
    return left > right ? [mirrored(known), known] : [known, mirrored(known)];
  }

  nameOf(id: string): Answer {
    const [left, right, task = ''] = sidesOf(id)!;
    return { task, left, right };
  }

  fieldsOf(id: string, { code }: Stored): AnswerFields {
    const [left, right] = sidesOf(id)!;
    return this.#ranking.fieldsOf(code, left, right);
  }

  /** Only a comparison that is there already can be named without its items. */
  link(task: number, { left, right }: AnswerFields): void {
    if (left !== undefined) this.items.link(task, left, right!);
  }

  touch(task: number): void {
    this.items.touch(this.items.of(task, 0));
    this.items.touch(this.items.of(task, 1));
  }

  touchAll(): void {
    for (const item of this.items.ids.keys()) this.items.stale.add(item);
  }

  inform(task: number, into: Evidence): void {
    this.items.without(task, into.items);
  }

  tell(task: number, inference: Inference): void {
    this.#setTerms(task, inference);
    this.touch(task);
    if (this.#tasks.columns.serial[task] >= 0) this.#tasks.changed(task);
  }

  *asIfTold(tasks: readonly number[], times: number, infer: (task: number) => Inference, work: Work): Work {
    const before = new Float64Array(TERMS * tasks.length);
    yield* inSlices(tasks, (task, at) => this.items.readTerms(task, before, TERMS * at));
    for (let left = times; left > 0; left--)
      yield* inSlices(tasks, (task) => this.#setTerms(task, infer(task)));
    yield* work;
    yield* inSlices(tasks, (task, at) => this.items.setTerms(task, before, TERMS * at));
  }

  publish(exact: boolean, emit: Emit): Work {
    return publishItems({ host: this.#host, items: this.items, ranking: this.#ranking, exact, emit });
  }

  save(): Work<number> {
    return this.items.save();
  }

  restore(count: number): Work {
    return this.items.restore(count);
  }

  #setTerms(task: number, { evidence, belief }: Inference): void {
    this.#ranking.termsOf(evidence, belief, this.#terms);
    this.#terms[VOTES] = evidence.votes;
    this.items.setTerms(task, this.#terms);
  }
}
