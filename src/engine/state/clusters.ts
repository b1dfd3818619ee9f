import { nearest, type Centre } from '../../learners/clusters.js';
import { Encoder, type Encoding, type Reading } from '../../learners/encoding/encoder.js';
import type { EarnedWeight } from '../../messages/project-view.js';
import type { Tally } from '../../quality/workers/tallies.js';
import type { ProjectStore } from './codec.js';

/** From what a task is to its segment. */
export interface Partition {
  encoding: Encoding;
  centres: Centre[];
  /** By centre. Several may make up one segment. */
  segments: number[];
  /** The serial of the first task to enter the window after it was made. */
  serial: number;
}

export class ClusterCounts {
  /** `events` at which the tasks are next clustered. */
  nextFit = 0;
  /** Since they last were: tasks whose content came after their votes, and whether any brought a segment of its own. */
  late = 0;
  hasLateSegments = false;
  /** Every segment that has stood for a cluster. */
  named: number[] = [];
  /** What the last trial found. */
  earned: EarnedWeight | null = null;
}

/** The segments that a project has found in its tasks' text and features. */
export class Clusters {
  readonly counts: ClusterCounts;
  readonly #store: ProjectStore;
  #partition: Partition | undefined;
  #encoder: Encoder | undefined = undefined;
  #isSaved = true;

  constructor(store: ProjectStore, saved?: ClusterCounts) {
    this.#store = store;
    this.counts = Object.assign(new ClusterCounts(), saved);
    this.#partition = saved && store.get<Partition>('model', 'clusters');
  }

  /** None while clusters have not earned their use. */
  get partition(): Partition | undefined {
    return this.#partition;
  }

  set partition(partition: Partition | undefined) {
    this.#partition = partition;
    this.#encoder = undefined;
    this.#isSaved = false;
  }

  /** There must be a partition. */
  segmentOf(reading: Reading): number {
    const { encoding, centres, segments } = this.#partition!;
    return segments[nearest(centres, (this.#encoder ??= new Encoder(encoding)).pointOf(reading))];
  }

  /** Without the segments of clusters that are no more. */
  current(tally: Tally): Tally {
    const { named } = this.counts;
    if (named.length === 0) return tally;
    const isLive = (segment: number): boolean =>
      !named.includes(segment) || this.#partition?.segments.includes(segment) === true;
    return { ...tally, segments: tally.segments.filter(({ segment }) => isLive(segment)) };
  }

  save(): ClusterCounts | undefined {
    if (!this.#isSaved) this.#store.put('model', 'clusters', this.#partition);
    this.#isSaved = true;
    return this.counts.nextFit > 0 || this.counts.late > 0 ? this.counts : undefined;
  }
}
