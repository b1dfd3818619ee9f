import { LEAST_TO_JUDGE } from '../../quality/skill.js';
import { weightingOf } from '../../quality/trust.js';
import { standingOf } from '../queries/worker-record.js';
import type { Project } from '../state/project.js';

/** Sets how a worker's votes are weighed. It reads no tally that a flush writes, so a flush cannot change what is learnt. */
export function assess(project: Project, worker: number): void {
  const { workers, kind } = project;
  if (workers.current.countOf(worker) < LEAST_TO_JUDGE / 2) return workers.setTrust(worker);
  const tally = workers.current.read(worker);
  const skill = kind.judging.skillOf(tally);
  const status = kind.judging.statusOf(skill, standingOf(project, worker, workers.statusOf(worker)));
  const traits = { weighting: weightingOf(tally, skill), abstention: kind.judging.abstentionOf?.(skill) };
  workers.setTrust(worker, status, skill.accuracy.value, traits);
  // One who always gives the commonest answer has a high accuracy, but no skill to lose.
  if (status !== 'ok') workers.drift.distrust(worker, false);
}
