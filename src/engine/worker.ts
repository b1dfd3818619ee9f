import { Drift, type SavedDrift } from '../quality/drift.js';
import { Judgements, type SavedJudgements } from '../quality/judgements.js';
import { skillOf, type Skill } from '../quality/skill.js';
import { UNTRIED, type Trust } from '../quality/trust.js';
import type { WorkerKind } from '../messages/chunk.js';
import type { WorkerStatus } from '../messages/records.js';

/** What the last published report said. */
export interface Published {
  votes: number;
  judged: number;
  accuracy: number;
  status: WorkerStatus;
  /** The project's tasks at the time. */
  tasks: number;
}

/** All that is known of one worker, beside the model's parameters for them. */
export class Worker {
  /** Votes that stand. */
  votes = 0;
  /** Those on gold tasks, and how many of them are right. */
  goldVotes = 0;
  goldRight = 0;
  kind: WorkerKind = 'person';
  group = '';
  /** The number of the alert that found them to copy, or 0. */
  ring = 0;
  banned = false;
  trust: Trust = UNTRIED;
  drift = new Drift();
  /** Their votes on tasks that have left the window. */
  past = new Judgements();
  /** Those, and their votes on remembered tasks. */
  judgements = new Judgements();
  published: Published | undefined = undefined;
  /** Not stored: whether the worker waits to be saved, or to be looked at for publishing, and how closely. */
  unsaved = false;
  pending = false;
  rejudged = false;
  urgent = false;

  constructor(
    readonly id: string,
    readonly index: number,
  ) {}

  /** Workers of one bloc share one vote's weight on a task. Falsy for a worker who stands alone. */
  get bloc(): string | number {
    return this.ring || this.group;
  }

  skill(classes: number): Skill {
    return skillOf(this.judgements, classes);
  }

  /** For when the consensus that the worker was judged by has been overturned. */
  startAnew(): void {
    this.trust = UNTRIED;
    this.drift.distrust(true);
  }

  save(): SavedWorker {
    const { id, votes, goldVotes, goldRight, kind, group, ring, banned, published } = this;
    const trust = this.trust === UNTRIED ? undefined : this.trust;
    const tables = [this.drift.save(), this.past.save(), this.judgements.save()] as const;
    return [id, votes, goldVotes, goldRight, kind, group, ring, banned, published, trust, ...tables];
  }

  static load(index: number, saved: SavedWorker): Worker {
    const [id, votes, goldVotes, goldRight, kind, group, ring, banned, published, trust, drift, past, all] =
      saved;
    return Object.assign(new Worker(id, index), {
      ...{ votes, goldVotes, goldRight, kind, group, ring, banned, published, trust: trust ?? UNTRIED },
      ...{ drift: Drift.load(drift), past: Judgements.load(past), judgements: Judgements.load(all) },
    });
  }
}

export type SavedWorker = [
  id: string,
  votes: number,
  goldVotes: number,
  goldRight: number,
  kind: WorkerKind,
  group: string,
  ring: number,
  banned: boolean,
  published: Published | undefined,
  trust: Trust | undefined,
  drift: SavedDrift,
  past: SavedJudgements,
  judgements: SavedJudgements,
];
