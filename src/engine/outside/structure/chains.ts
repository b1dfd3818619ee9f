// The tasks that have a position in a group form a hidden Markov chain. A term is smoothed over a bounded lag each way.
import type { TaskContent } from '../../../messages/chunk.js';
import type { EarnedWeight } from '../../../messages/project-view.js';
import type { Work } from '../../../messages/work.js';
import type { Beliefs, Source, SourceHost, Term } from '../source.js';
import { fitChain, type ChainModel } from './chain-fit.js';
import { placeOf, type Groups } from './groups.js';
import { Hearing, nothingEarned, termOf } from './neighbours.js';
import { isPlaced, Smoother } from './smoother.js';

const BY = ['chain'];
/** The tasks each way whose labels are looked at again at once. The sweep reaches the others. */
const NEAR = 4;

interface SavedChains {
  model: ChainModel | null;
  earned: EarnedWeight;
}

/** It also keeps the groups' members up to date. */
export class Chains implements Source {
  readonly #host: SourceHost;
  readonly #groups: Groups;
  readonly #links: Source;
  readonly #smoothers = new WeakMap<Beliefs, Smoother>();
  /** Undefined until a task has a position in a group. */
  #saved: SavedChains | undefined;

  constructor(host: SourceHost, groups: Groups, links: Source, saved: unknown) {
    this.#host = host;
    this.#groups = groups;
    this.#links = links;
    this.#saved = saved as SavedChains | undefined;
  }

  get isActive(): boolean {
    return Boolean(this.#saved?.model);
  }

  termOf(task: string, below: Beliefs): Term | undefined {
    const model = this.#saved!.model!;
    let smoother = this.#smoothers.get(below);
    if (!smoother) {
      smoother = new Smoother(this.#groups, new Hearing(below, this.#links, model.reading), model);
      this.#smoothers.set(below, smoother);
    }
    const field = smoother.fieldOf(task, this.#host.tasks.contents.get(task));
    return field && termOf(BY, [field], model, below.under().of(task));
  }

  noteContent(task: string, content: TaskContent, before: TaskContent = {}): Iterable<string> {
    if (content.group === before.group && content.position === before.position) return [];
    if (before.group) this.#groups.remove(before.group, placeOf(task, before));
    if (content.group) this.#groups.add(content.group, placeOf(task, content));
    if (isPlaced(content)) this.#saved ??= { model: null, earned: nothingEarned(BY[0], 0) };
    return this.isActive ? [...this.#around(task, before), ...this.#around(task, content)] : [];
  }

  neighboursOf(task: string): Iterable<string> {
    return this.#around(task, this.#host.tasks.contents.get(task));
  }

  *refit(below: Beliefs): Work {
    if (!this.#saved) return;
    const [model = null, earned] = yield* fitChain(this.#host, this.#groups, below, this.#links);
    this.#saved = { model, earned };
  }

  earned(): EarnedWeight[] {
    return this.#saved ? [{ ...this.#saved.earned }] : [];
  }

  save(): SavedChains | undefined {
    this.#groups.save();
    return this.#saved;
  }

  #around(task: string, content: TaskContent | undefined): string[] {
    if (!isPlaced(content)) return [];
    return ([-1, 1] as const).flatMap((way) => {
      const near: string[] = [];
      this.#groups.walk(content.group, placeOf(task, content), way, ([, other]) => near.push(other) < NEAR);
      return near;
    });
  }
}
