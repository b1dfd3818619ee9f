// Linked tasks tend to share a class. A refit propagates beliefs over the whole graph, and leaves with each task what its
// neighbours have heard from further away. A term then takes one hop, to the neighbours' votes as they are now.
import type { TaskContent } from '../../../messages/chunk.js';
import type { EarnedWeight } from '../../../messages/project-view.js';
import type { Work } from '../../../messages/work.js';
import { zeros } from '../../../maths/numbers.js';
import { EDGE, kindOf } from '../../../structure/graph.js';
import { normalised } from '../../../maths/chances.js';
import { Transitions } from '../../../structure/transitions.js';
import type { ProjectStore } from '../../state/codec.js';
import type { Beliefs, Occasion, Source, SourceHost, Term } from '../source.js';
import { fitLinks, type LinkField, type LinkModel } from './link-fit.js';
import { LinkIndex } from './link-index.js';
import { Hearing, nothingEarned, termOf } from './neighbours.js';
import { Records } from './records.js';

const BY = ['links'];

interface SavedLinks {
  /** How many there have been. A field that an earlier one left is out of date. */
  fits: number;
  model: LinkModel | null;
  earned: EarnedWeight;
}

export class Links implements Source {
  readonly #host: SourceHost;
  readonly #index: LinkIndex;
  readonly #fields: Records<[fit: number, LinkField]>;
  readonly #hearings = new WeakMap<Beliefs, Hearing>();
  /** Undefined until a task has a link. */
  #saved: SavedLinks | undefined;
  #transitions: Transitions[] | undefined = undefined;

  constructor(host: SourceHost, store: ProjectStore, saved: unknown) {
    this.#host = host;
    this.#index = new LinkIndex(store);
    this.#fields = new Records(store, 'link-field');
    this.#saved = saved as SavedLinks | undefined;
  }

  get isActive(): boolean {
    return Boolean(this.#saved?.model);
  }

  termOf(task: string, below: Beliefs): Term | undefined {
    const heard = this.#index.heardBy(task);
    if (heard.length === 0) return undefined;
    const model = this.#saved!.model!;
    const { reading, logMeans, clustering } = model;
    const classes = reading.shares.length;
    const transitions = (this.#transitions ??= model.transitions.map((saved) => new Transitions(saved)));
    let hearing = this.#hearings.get(below);
    if (!hearing) this.#hearings.set(below, (hearing = new Hearing(below, this, reading)));
    const [fit, field] = this.#fields.get(task) ?? [];
    const [ids, kinds, weights, far] = fit === this.#saved!.fits ? field! : [[], [], [], []];
    // For a link that the last fit did not see.
    const shared = Math.round(clustering * (heard.length - 1));
    const fields: (number[] | undefined)[] = [];
    const [belief, message] = [zeros(classes), zeros(classes)];
    for (const other of heard) {
      const [likelihood, at] = [hearing.likelihoodOf(other), (ids as string[]).indexOf(other)];
      if (!likelihood && at < 0) continue;
      const kind = at >= 0 ? kinds[at] : kindOf(shared, this.#index.isHub(other) || this.#index.isHub(task));
      for (let c = 0; c < classes; c++)
        belief[c] = (likelihood ? likelihood[c] : 1) * (at >= 0 ? far[at * classes + c] : reading.shares[c]);
      transitions[kind].forward(normalised(belief), message);
      const weight = at >= 0 ? weights[at] : kind === EDGE.inTriangle ? 1 / (1 + shared) : 1;
      const sum = (fields[kind] ??= zeros(classes));
      for (let c = 0; c < classes; c++) sum[c] += weight * (Math.log(message[c]) - logMeans[kind][c]);
    }
    if (!fields.some((sum, kind) => sum && model.trust.weights[kind] > 0)) return undefined;
    return termOf(BY, fields, model, below.under().of(task));
  }

  noteContent(task: string, { links = [] }: TaskContent, before: TaskContent | undefined): Iterable<string> {
    const others = this.#index.replace(task, before?.links ?? [], links);
    if (others.length > 0) this.#saved ??= { fits: 0, model: null, earned: nothingEarned(BY[0], 0) };
    return others;
  }

  neighboursOf(task: string): Iterable<string> {
    return this.#index.heardBy(task);
  }

  *refit(below: Beliefs, occasion: Occasion): Work {
    if (!this.#saved) return;
    const fits = this.#saved.fits + 1;
    const leave = (task: string, field: LinkField): void => this.#fields.set(task, [fits, field]);
    const [model = null, earned] = yield* fitLinks(
      this.#host,
      this.#index,
      below,
      this,
      occasion === 'lap',
      leave,
    );
    this.#saved = { fits, model, earned };
    this.#transitions = undefined;
  }

  earned(): EarnedWeight[] {
    return this.#saved ? [{ ...this.#saved.earned }] : [];
  }

  save(): SavedLinks | undefined {
    this.#index.save();
    this.#fields.save();
    return this.#saved;
  }
}
