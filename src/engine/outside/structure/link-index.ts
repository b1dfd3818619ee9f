import { hashOf } from '../../../maths/hash.js';
import { Random } from '../../../model/random.js';
import type { ProjectStore } from '../../state/codec.js';
import { Records } from './records.js';

/** A task hears at most this many others, so a hub costs no more than that. Each of those that name it still hears it. */
export const MOST_HEARD = 32;

/** Of those that the task names, and of those that name it, as many as it could hear; and how many name it in all. */
type Linked = [named: string[], namers: string[], allNamers: number];
const UNLINKED: Linked = [[], [], 0];

/** The links of each task, in both directions. A task need not exist to have some. */
export class LinkIndex {
  readonly #records: Records<Linked>;

  constructor(store: ProjectStore) {
    this.#records = new Records(store, 'links');
  }

  /** In an order that does not depend on how they came. */
  heardBy(task: string): readonly string[] {
    const [named, namers] = this.#records.get(task) ?? UNLINKED;
    if (named.length === 0 || namers.length === 0) return named.length > 0 ? named : namers;
    return chosen(task, [...named, ...namers.filter((other) => !named.includes(other))]);
  }

  isHub(task: string): boolean {
    return (this.#records.get(task)?.[2] ?? 0) > MOST_HEARD;
  }

  /** Returns the tasks that have gained or lost a link with it. */
  replace(task: string, before: readonly string[], after: readonly string[]): string[] {
    const [old, now] = [before, after].map((links) => new Set(links.filter((other) => other !== task)));
    const [lost, gained] = [
      [...old].filter((other) => !now.has(other)),
      [...now].filter((other) => !old.has(other)),
    ];
    if (lost.length + gained.length === 0) return [];
    this.#change(task, ([, namers, all]) => [chosen(task, [...now]), namers, all]);
    for (const other of lost)
      this.#change(other, ([named, namers, all]) => [named, namers.filter((id) => id !== task), all - 1]);
    for (const other of gained)
      this.#change(other, ([named, namers, all]) => [named, chosen(other, [...namers, task]), all + 1]);
    return [...lost, ...gained];
  }

  save(): void {
    this.#records.save();
  }

  #change(task: string, change: (linked: Linked) => Linked): void {
    const linked = change(this.#records.get(task) ?? UNLINKED);
    this.#records.set(task, linked[0].length + linked[2] > 0 ? linked : undefined);
  }
}

/** A lot that is drawn by both ids alike, so that two tasks mostly hear each other or neither does. */
function chosen(task: string, others: string[]): string[] {
  if (others.length <= MOST_HEARD) return others.sort();
  const own = hashOf(task);
  return others
    .sort()
    .map((other) => ({ other, lot: new Random(own + hashOf(other)).next() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, MOST_HEARD)
    .map(({ other }) => other)
    .sort();
}
