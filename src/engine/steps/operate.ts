// An operator's word on workers. The tasks are gone over once, however many workers changed.
import type { WorkerChange } from '../../messages/chunk.js';
import { LIMITS, TOO_MANY_WORKERS } from '../../messages/limits.js';
import { inSlices, pausing, type Work } from '../../messages/work.js';
import { RETRACTED } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { NO_ANSWER } from '../state/tasks/votes.js';
import { infer } from './infer.js';
import { countVote } from './ingest.js';
import { noteErasure, noteVotes } from './outside/refit.js';
import type { Pass } from './pass.js';
import { revise } from './publish.js';

/** An erasure reaches every task. Any other change reaches those that are remembered. */
export function* operate(pass: Pass, changes: readonly WorkerChange[]): Work {
  const { project, outcome } = pass;
  const { tasks, workers } = project;
  const changed = new Set<number>();
  const erased = new Map<number, string>();
  yield* inSlices(changes, (change, index) => {
    const known = workers.indexOf(change.worker);
    if (change.erase) {
      if (known === undefined) return;
      erased.set(known, change.worker);
      workers.anonymise(known);
    } else if (known === undefined && workers.ids.length >= LIMITS.workers) {
      outcome.rejected.push({ ...TOO_MANY_WORKERS, list: 'workers', index });
    } else {
      const worker = known ?? workers.add(change.worker);
      if (declare(project, worker, change) && workers.columns.votes[worker] > 0) changed.add(worker);
    }
  });
  pass.lookAnew();
  if (erased.size > 0) yield* erase(pass, erased);
  if (changed.size === 0) return;
  yield* inSlices(tasks.window, (task) => {
    if (placesOf(project, task, changed).length === 0) return;
    tasks.stale.add(task);
    noteVotes(project, task);
    project.subjects.tell?.(task, infer(project, task, pass.inference));
  });
}

/** Says whether anything changed. */
function declare({ workers }: Project, worker: number, change: WorkerChange): boolean {
  const was = [
    workers.kindOf(worker),
    workers.traitsOf(worker)?.group ?? '',
    workers.banned.has(worker),
  ] as const;
  const now = [change.kind ?? was[0], change.group ?? was[1], change.banned ?? was[2]] as const;
  if (now.every((value, at) => value === was[at])) return false;
  workers.declare(worker, ...now);
  workers.announce(worker, 'urgent');
  return true;
}

function* erase(pass: Pass, ids: Map<number, string>): Work {
  const { project, outcome } = pass;
  const { tasks, workers } = project;
  const erased = new Set(ids.keys());
  for (const id of ids.values()) outcome.removed.push(['worker', project.name, id]);
  for (const key of project.alerts.erase(new Set(ids.values()))) outcome.removed.push(key);
  yield* project.refs.erase(erased);
  yield* pausing(
    tasks.visitAll((task) => {
      const places = placesOf(project, task, erased);
      if (places.length > 0) tasks.edit(task, () => withdraw(pass, task, places));
    }),
  );
  for (const worker of erased)
    for (const partner of workers.ringOf(worker)) workers.announce(partner, 'urgent');
  for (const worker of erased) workers.erase(worker);
  noteErasure(project);
}

function withdraw(pass: Pass, task: number, places: number[]): void {
  const { project } = pass;
  const { tasks, counters } = project;
  const wasComparable = tasks.isComparable(task);
  for (const place of places) {
    countVote(project, task, place, -1);
    tasks.votes.replace(task, place, NO_ANSWER, RETRACTED);
  }
  if (wasComparable && !tasks.isComparable(task)) counters.comparable -= 1;
  const inference = infer(project, task, pass.inference);
  project.subjects.tell?.(task, inference);
  revise(pass, task, inference, true);
}

function placesOf({ tasks: { votes } }: Project, task: number, workers: Set<number>): number[] {
  const places: number[] = [];
  for (let place = 0; place < votes.lengthOf(task); place++)
    if (workers.has(votes.worker(task, place))) places.push(place);
  return places;
}
