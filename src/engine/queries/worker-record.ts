import type { WorkerFigures } from '../../answers/kind.js';
import type { WorkerKind } from '../../messages/chunk.js';
import type { Revision } from '../../messages/outcome.js';
import type { RecordKey, WorkerRecord, WorkerStatus } from '../../messages/records.js';
import { clamp } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import {
  credited,
  creditedQuality,
  reviewerStatus,
  stampingOf,
  type Stamping,
} from '../../quality/reviews/credit.js';
import { ratedQuality, ratingOf, UNCHECKED, type Rating } from '../../quality/workers/rating.js';
import { LEAST_TO_JUDGE, type Skill, type Standing } from '../../quality/workers/skill.js';
import type { Tally } from '../../quality/workers/tallies.js';
import { segmentSkills } from '../../quality/workers/trust.js';
import { totalOf } from '../state/counters.js';
import type { Project } from '../state/project.js';
import { heldBy, reviewCountsOf, type Held } from '../steps/reviews/counts.js';

/** A report names at most this many of a ring, so that it stays small. The ring's alert names all. */
const MOST_PARTNERS = 50;
/** A matrix of more classes than this is built only as it is read. */
const SMALL_MATRIX = 16;

/** What a worker's report rests on. */
export interface Assessment {
  tally: Tally;
  skill: Skill;
  /** Their accuracy as it is reported. */
  rating: Rating;
  status: WorkerStatus;
  /** The status that was last published. */
  before: WorkerStatus;
  /** For a reviewer: how much they accept without looking, and the rating of the votes that they gave by looking. */
  stamping?: Stamping & { own: Rating };
  byFeatures?: boolean;
}

export function standingOf(
  { workers, isConsensusSound }: Project,
  worker: number,
  status: WorkerStatus,
): Standing {
  const { goldVotes, goldRight } = workers.columns;
  return { goldVotes: goldVotes[worker], goldRight: goldRight[worker], status, isConsensusSound };
}

/** Those that have a label from votes or gold, or those that speak of other subjects. */
export function tasksIn({ subjects, counters }: Project): number {
  return subjects.areTasks ? totalOf(counters.labels) - counters.inferred : counters.comparable;
}

export function assessmentOf(project: Project, worker: number): Assessment {
  const { workers, kind } = project;
  const tally = project.clusters.current(workers.reportedFor(worker).read(worker));
  const skill = kind.judging.skillOf(tally);
  const before = workers.reportStatusOf(worker) ?? 'unknown';
  const rating = ratingOf(tally, skill, workers.checkOf(worker), project.counters.check);
  const status = kind.judging.statusOf(skill, standingOf(project, worker, before));
  const own = { tally, skill, rating, status, before };
  return asReviewer(
    project,
    worker,
    status === 'unknown' && workers.alone.has(worker) ? byFeatures(project, worker, own) : own,
  );
}

/** Takes away the credit for what a worker accepted without looking. `held` are the votes that the assessment is of. */
export function asReviewer(
  project: Project,
  worker: number,
  own: Assessment,
  held: Held = heldBy(project, worker),
): Assessment {
  if (held.reviews === 0) return own;
  const { tally, skill, rating, status, before } = own;
  const counts = reviewCountsOf(project, held, tally);
  const stamping = stampingOf(project.reviews.grid, counts, held.reviews / held.votes);
  // A kind that learns what a guess earns has not learnt it of one whose votes were all left out.
  const guess = Math.min(skill.guess, project.reviews.reviewing.guess);
  // Where answers are right by degrees, to leave what another would have touched up is no offence.
  if (project.kind.labels.isRight) stamping.isProven = false;
  return {
    ...own,
    rating: { ...rating, accuracy: credited(rating.accuracy, guess, stamping.blind) },
    status: reviewerStatus(status, before, stamping),
    stamping: { ...stamping, own: rating },
  };
}

/** The learners speak only of one whom the other voters cannot judge, and they accuse nobody. */
function byFeatures({ workers, kind }: Project, worker: number, own: Assessment): Assessment {
  const tally = { ...workers.alone.read(worker), reviews: own.tally.reviews };
  const skill = kind.judging.skillOf(tally);
  if (skill.evidence < LEAST_TO_JUDGE || own.skill.evidence >= LEAST_TO_JUDGE) return own;
  const standing = { goldVotes: 0, goldRight: 0, status: own.before, isConsensusSound: false };
  const rating = ratingOf(tally, skill, UNCHECKED, UNCHECKED);
  const status = kind.judging.statusOf(skill, standing);
  // A learner may only have learnt the worker's own habit. So nobody rises who has not been shown to tell tasks apart.
  if (status !== 'ok' && rating.accuracy.value > own.rating.accuracy.value) return own;
  return { ...own, tally, skill, rating, status, byFeatures: true };
}

/** A worker's report as of now, whatever becomes of them. Most of its figures are worked out only for a reader. */
export class WorkerRevision implements Revision {
  readonly figures: () => WorkerFigures;
  readonly #project: Project;
  readonly #assessment: Assessment;
  readonly #id: string;
  readonly #kind: WorkerKind;
  readonly #group: string | null;
  readonly #isBanned: boolean;
  readonly #isDegraded: boolean;
  readonly #partners: string[] = [];
  readonly #tasks: number;
  readonly #votes: number;
  readonly #goldVotes: number;
  readonly #goldRight: number;
  readonly #reviews: number;
  readonly #accepted: number;
  /** Their agreement over the last votes, if any was judged as it came. */
  readonly #recent: number | undefined;

  constructor(project: Project, worker: number, assessment: Assessment = assessmentOf(project, worker)) {
    const { workers, kind } = project;
    const drift = workers.drift.columns;
    this.figures = kind.judging.figuresOf(assessment.skill, worker, assessment.status, assessment.before);
    this.#project = project;
    this.#assessment = assessment;
    this.#id = workers.ids[worker];
    this.#kind = workers.kindOf(worker);
    this.#group = workers.traitsOf(worker)?.group ?? null;
    this.#isBanned = workers.columns.banned[worker] === 1;
    this.#isDegraded = drift.degraded[worker] === 1;
    if (workers.columns.ring[worker] > 0) {
      const ring = workers.ringOf(worker).slice(0, MOST_PARTNERS + 1);
      this.#partners = ring.filter((partner) => partner !== worker).map((partner) => workers.ids[partner]);
    }
    this.#tasks = Math.max(1, tasksIn(project));
    this.#votes = workers.columns.votes[worker];
    this.#goldVotes = workers.columns.goldVotes[worker];
    this.#goldRight = workers.columns.goldRight[worker];
    this.#reviews = workers.columns.reviews[worker];
    this.#accepted = workers.columns.accepted[worker];
    this.#recent = drift.votes[worker] > 0 ? drift.recent[worker] : undefined;
  }

  get key(): RecordKey {
    return ['worker', this.#project.name, this.#id];
  }

  record(): WorkerRecord {
    const { tally, skill, rating, status, stamping } = this.#assessment;
    const { accuracy } = rating;
    const ownQuality = ratedQuality(skill, stamping?.own ?? rating);
    const quality = stamping ? creditedQuality(ownQuality, stamping.blind) : ownQuality;
    const blind = stamping?.blind.value ?? 0;
    const figures = this.figures();
    const { classes = [], confusion } = figures;
    const rise = ((this.#recent ?? 0) - skill.agreement) / Math.max(skill.sureness, 0.5);
    const record: WorkerRecord = {
      type: 'worker',
      project: this.#project.name,
      worker: this.#id,
      votes: this.#votes,
      accuracy: rounded(accuracy.value),
      accuracyLow: rounded(accuracy.low),
      accuracyHigh: rounded(accuracy.high),
      quality: rounded(quality.value),
      qualityLow: rounded(quality.low),
      qualityHigh: rounded(quality.high),
      status,
      classes,
      confusion: confusion && classes.length <= SMALL_MATRIX ? confusion() : [],
      profile: figures.profile ?? 'unknown',
      bits: rounded((1 - blind) * (figures.bits ?? 0)),
      recentAccuracy:
        status === 'unknown' || this.#recent === undefined || blind > 0
          ? null
          : rounded(clamp(accuracy.value + rise)),
      degraded: this.#isDegraded,
      goldVotes: this.#goldVotes,
      goldAccuracy: this.#goldVotes > 0 ? rounded(tally.onGold ?? this.#goldRight / this.#goldVotes) : null,
      swaps: figures.swaps ?? [],
      correctedAccuracy: figures.correctedAccuracy ?? null,
      segments: segmentSkills(tally, skill).map(({ segment, votes, accuracy: own }) => ({
        segment: this.#project.segments.list[segment],
        votes,
        accuracy: rounded(clamp(own + accuracy.value - skill.accuracy.value)),
      })),
      correlatedWith: this.#partners.slice(),
      kind: this.#kind,
      group: this.#group,
      banned: this.#isBanned,
      coverage: rounded(clamp(this.#votes / this.#tasks)),
      overlap: rounded(clamp(tally.shared / this.#tasks)),
      conflict: rounded(clamp(tally.contested / this.#tasks)),
      mistakes: figures.mistakes ?? null,
      calibrated: rating.isCalibrated,
    };
    if (stamping) {
      record.reviews = this.#reviews;
      record.acceptance = rounded(this.#accepted / this.#reviews);
      if (stamping.share !== undefined) record.rubberStamping = stamping.share;
    }
    if (confusion && classes.length > SMALL_MATRIX) defer(record, confusion);
    if (this.#assessment.byFeatures) record.byFeatures = true;
    return Object.assign(record, figures.own);
  }
}

/** Only the matrix that was last read is held. So a loop over its cells builds it once, and a crowd's never pile up. */
let lastRead: { build: () => number[][]; matrix: number[][] } | undefined;

function defer(record: WorkerRecord, build: () => number[][]): void {
  Object.defineProperty(record, 'confusion', {
    get: () => (lastRead = lastRead?.build === build ? lastRead : { build, matrix: build() }).matrix,
    set: (value: unknown) => void Object.defineProperty(record, 'confusion', { value, writable: true }),
  });
}
