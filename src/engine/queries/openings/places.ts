// Who has been on a task, and who may still add to it.
import type { Trust } from '../../../messages/openings.js';
import type { Project } from '../../state/project.js';
import { RETRACTED, stands } from '../../state/tasks/marks.js';
import { assessmentOf } from '../worker-record.js';

/** A worker who beats chance by less than this share of the way to perfect is watched more closely. */
const WEAK = 0.3;

/** By their report as of now, so that a manager sees the same. */
export function trustIn(project: Project, id: string): Trust {
  const { workers } = project;
  const worker = workers.indexOf(id);
  if (worker === undefined) return 'unknown';
  if (workers.banned.has(worker)) return 'banned';
  const { status, skill } = assessmentOf(project, worker);
  if (status === 'spammer' || (status !== 'ok' && workers.statusOf(worker) === 'spammer')) return 'muted';
  if (status === 'swapped' || workers.drift.columns.degraded[worker] || workers.columns.ring[worker])
    return 'doubted';
  if (status === 'unknown') return 'unknown';
  return skill.informedness < WEAK ? 'doubted' : 'trusted';
}

/** The marks of the worker's place on a task, if they have one. */
export function marksOn({ tasks, workers }: Project, id: string, workerId: string): number | undefined {
  const worker = workers.indexOf(workerId);
  if (worker === undefined) return undefined;
  return tasks.peek(id, (task) => {
    const place = tasks.votes.find(task, worker);
    return place < 0 ? undefined : tasks.votes.marks(task, place);
  });
}

/** An abstention counts: the worker has already declined the task. */
export function hasSeen(project: Project, id: string, worker: string): boolean {
  return (marksOn(project, id, worker) ?? RETRACTED) !== RETRACTED;
}

/** Whether the worker's vote would be a new one. Those of a group or a ring share one vote's weight, so one is enough. */
export function wouldAdd(
  project: Project,
  ids: readonly string[],
  workerId: string,
  holders: string[],
): boolean {
  if (holders.includes(workerId) || ids.some((id) => hasSeen(project, id, workerId))) return false;
  const { tasks, workers } = project;
  const blocOf = (worker: number | undefined): string | number | undefined =>
    worker === undefined || workers.banned.has(worker)
      ? undefined
      : workers.columns.ring[worker] || workers.traitsOf(worker)?.group;
  const bloc = blocOf(workers.indexOf(workerId));
  if (bloc === undefined) return true;
  const hasMate = (task: number): boolean => {
    for (let place = 0; place < tasks.votes.lengthOf(task); place++)
      if (stands(tasks.votes.marks(task, place)) && blocOf(tasks.votes.worker(task, place)) === bloc)
        return true;
    return false;
  };
  return (
    !holders.some((holder) => blocOf(workers.indexOf(holder)) === bloc) &&
    !ids.some((id) => tasks.peek(id, hasMate))
  );
}
