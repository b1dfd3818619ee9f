import type { WorkerFigures } from '../../answers/kind.js';
import { NO_OWN_WORKER_FIELDS, type WorkerRecord, type WorkerStatus } from '../../messages/records.js';
import { clamp, rounded } from '../../quality/estimate.js';
import type { Skill, Standing } from '../../quality/skill.js';
import type { Tally } from '../../quality/tallies.js';
import { segmentSkills } from '../../quality/trust.js';
import { totalOf } from '../state/counters.js';
import type { Project } from '../state/project.js';

/** A report names at most this many of a ring, so that it stays small. The ring's alert names all. */
const MOST_PARTNERS = 50;
/** A matrix of more classes than this is built only as it is read. */
const SMALL_MATRIX = 16;

/** What a worker's report rests on. */
export interface Assessment {
  tally: Tally;
  skill: Skill;
  status: WorkerStatus;
  /** The status that was last published. */
  before: WorkerStatus;
}

export function standingOf(
  { workers, isConsensusSound }: Project,
  worker: number,
  status: WorkerStatus,
): Standing {
  const { goldVotes, goldRight } = workers.columns;
  return { goldVotes: goldVotes[worker], goldRight: goldRight[worker], status, isConsensusSound };
}

export function assessmentOf(project: Project, worker: number): Assessment {
  const { workers, kind } = project;
  const tally = workers.reportedFor(worker).read(worker);
  const skill = kind.judging.skillOf(tally);
  const before = workers.reportStatusOf(worker) ?? 'unknown';
  return { tally, skill, status: kind.judging.statusOf(skill, standingOf(project, worker, before)), before };
}

export function figuresOf(
  { kind }: Project,
  worker: number,
  { skill, status, before }: Assessment,
): WorkerFigures {
  return kind.judging.figuresOf(skill, worker, status, before);
}

/** A worker's report as of now. */
export function workerRecord(
  project: Project,
  worker: number,
  assessment: Assessment = assessmentOf(project, worker),
  figures: WorkerFigures = figuresOf(project, worker, assessment),
): WorkerRecord {
  const { workers } = project;
  const { tally, skill, status } = assessment;
  const { accuracy, quality } = skill;
  const { votes, goldVotes, goldRight } = workers.columns;
  const drift = workers.drift.columns;
  const tasks = Math.max(1, totalOf(project.counters.labels));
  const recent = accuracy.value + (drift.recent[worker] - skill.agreement) / Math.max(skill.sureness, 0.5);
  const partners = workers.ringOf(worker).slice(0, MOST_PARTNERS + 1);
  const { classes = [], confusion } = figures;
  const record: WorkerRecord = {
    type: 'worker',
    project: project.name,
    worker: workers.ids[worker],
    votes: votes[worker],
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
    bits: figures.bits ?? 0,
    recentAccuracy: status === 'unknown' || drift.votes[worker] === 0 ? null : rounded(clamp(recent)),
    degraded: drift.degraded[worker] === 1,
    goldVotes: goldVotes[worker],
    goldAccuracy: goldVotes[worker] > 0 ? rounded(goldRight[worker] / goldVotes[worker]) : null,
    swaps: figures.swaps ?? [],
    correctedAccuracy: figures.correctedAccuracy ?? null,
    segments: segmentSkills(tally, skill).map(({ segment, votes, accuracy }) => ({
      segment: project.segments.list[segment],
      votes,
      accuracy: rounded(accuracy),
    })),
    correlatedWith: partners.filter((partner) => partner !== worker).map((partner) => workers.ids[partner]),
    kind: workers.kindOf(worker),
    group: workers.traitsOf(worker)?.group ?? null,
    banned: workers.banned.has(worker),
    coverage: rounded(clamp(votes[worker] / tasks)),
    overlap: rounded(clamp(tally.shared / tasks)),
    conflict: rounded(clamp(tally.contested / tasks)),
    mistakes: figures.mistakes ?? null,
    ...NO_OWN_WORKER_FIELDS,
  };
  if (confusion && classes.length > SMALL_MATRIX) defer(record, confusion);
  return Object.assign(record, figures.own);
}

/** Only the matrix that was last read is held. So a loop over its cells builds it once, and a crowd's never pile up. */
let lastRead: { build: () => number[][]; matrix: number[][] } | undefined;

function defer(record: WorkerRecord, build: () => number[][]): void {
  Object.defineProperty(record, 'confusion', {
    get: () => (lastRead = lastRead?.build === build ? lastRead : { build, matrix: build() }).matrix,
    set: (value: unknown) => void Object.defineProperty(record, 'confusion', { value, writable: true }),
  });
}
