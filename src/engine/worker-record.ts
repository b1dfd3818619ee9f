import { clamp, rounded, zeros } from '../quality/estimate.js';
import { bitsOf } from '../quality/information.js';
import { profileOf } from '../quality/profile.js';
import { segmentSkills } from '../quality/trust.js';
import { correctedAccuracy, verdictOf } from '../quality/verdict.js';
import { totalOf } from './counters.js';
import type { Project } from './project.js';
import type { WorkerRecord } from '../messages/records.js';
import type { Worker } from './worker.js';

/** A report names at most this many of a ring, so that it stays small. The ring's alert names all. */
const MOST_PARTNERS = 50;

/** A worker's report as of now. */
export function workerRecord(project: Project, worker: Worker): WorkerRecord {
  const { names } = project.classes;
  const { judgements, drift, goldVotes } = worker;
  const skill = worker.skill(names.length);
  const { accuracy, quality, counts } = skill;
  const { status, swaps } = verdictOf(
    skill,
    worker,
    worker.published?.status ?? 'unknown',
    project.isConsensusSound,
  );
  const tasks = Math.max(1, totalOf(project.counters.labels));
  const recent = accuracy.value + (drift.recent - counts.agreement) / Math.max(counts.sureness, 0.5);
  const partners = project.roster.ringOf(worker).slice(0, MOST_PARTNERS + 1);
  return {
    type: 'worker',
    project: project.name,
    worker: worker.id,
    votes: worker.votes,
    accuracy: rounded(accuracy.value),
    accuracyLow: rounded(accuracy.low),
    accuracyHigh: rounded(accuracy.high),
    quality: rounded(quality.value),
    qualityLow: rounded(quality.low),
    qualityHigh: rounded(quality.high),
    status,
    classes: names.slice(),
    confusion: skill.confusion.map(roundedRow),
    profile: profileOf(counts, status),
    bits: rounded(bitsOf(classShares(project), skill.confusion)),
    recentAccuracy: status === 'unknown' || drift.votes === 0 ? null : rounded(clamp(recent)),
    degraded: drift.degraded,
    goldVotes,
    goldAccuracy: goldVotes > 0 ? rounded(worker.goldRight / goldVotes) : null,
    swaps: swaps.map(([truth, answer]) => ({ truth: names[truth], answer: names[answer] })),
    correctedAccuracy: swaps.length > 0 ? rounded(correctedAccuracy(skill, swaps)) : null,
    segments: segmentSkills(judgements, skill).map(({ segment, votes, accuracy }) => ({
      segment: project.segments.list[segment],
      votes,
      accuracy: rounded(accuracy),
    })),
    correlatedWith: partners.filter((partner) => partner !== worker).map((partner) => partner.id),
    kind: worker.kind,
    group: worker.group || null,
    banned: worker.banned,
    coverage: rounded(clamp(worker.votes / tasks)),
    overlap: rounded(clamp(judgements.shared / tasks)),
    conflict: rounded(clamp(judgements.contested / tasks)),
  };
}

/** Each class's share of the labels, with one imagined label for each. */
export function classShares({ classes: { names }, counters }: Project): number[] {
  const total = totalOf(counters.labels) + names.length;
  const shares = zeros(names.length);
  for (let c = 0; c < names.length; c++) shares[c] = ((counters.byClass[c] ?? 0) + 1) / total;
  return shares;
}

/** The largest cell takes up the rounding, so that the row still sums to 1. */
function roundedRow(row: number[]): number[] {
  const cells = zeros(row.length);
  let total = 0;
  let largest = 0;
  for (let z = 0; z < cells.length; z++) {
    total += cells[z] = rounded(row[z]);
    if (cells[z] > cells[largest]) largest = z;
  }
  cells[largest] = rounded(cells[largest] + 1 - total);
  return cells;
}
