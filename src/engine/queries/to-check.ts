// Which tasks to give to an expert. Each task's luck is a hash of its id, so asking again gives the same tasks.
import { UNIT } from '../../answers/kind.js';
import type { TasksToCheck, TaskToCheck } from '../../messages/project-view.js';
import { hashOf } from '../../maths/hash.js';
import { Random } from '../../model/random.js';
import { stands } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { isAuditable, truthOf } from '../steps/known/audit.js';
import { labelRecord } from './label-record.js';
import { best } from './routing.js';

/** Among the remembered labels that came from votes, and that nobody has checked. No task is in both lists. */
export function tasksToCheck(project: Project, limit: number): TasksToCheck {
  const { tasks } = project;
  const unchecked = tasks.window.filter(
    (task) => tasks.labels.statusOf(task) && isAuditable(project, task) && !truthOf(project, tasks.ids[task]),
  );
  const audit = new Set(
    best(unchecked, limit, (task) => luckOf(project, tasks.ids[task]).next()).map(([task]) => task),
  );
  // A draw by weight (Efraimidis and Spirakis): the very most doubtful tasks are much alike, and teach less.
  const gold = best(
    unchecked.filter((task) => !audit.has(task)),
    limit,
    (task) => {
      const luck = luckOf(project, tasks.ids[task]);
      luck.next();
      return Math.log(1 - luck.next()) / (worthOf(project, task) ** 2 + 1e-12);
    },
  ).map(([task]) => task);
  const described = (task: number): TaskToCheck => {
    const { label, confidence, votes } = labelRecord(project, task)!;
    return { task: tasks.ids[task], label, confidence, votes };
  };
  return { audit: [...audit].map(described), gold: gold.map(described) };
}

/** The chance that its label is wrong, times how much work of its voters is still unchecked by gold. */
function worthOf({ tasks: { votes, labels }, workers }: Project, task: number): number {
  const { votes: given, goldVotes } = workers.columns;
  let reach = 0;
  for (let place = 0; place < votes.lengthOf(task); place++) {
    const worker = votes.worker(task, place);
    if (stands(votes.marks(task, place))) reach += Math.sqrt(given[worker] / (1 + goldVotes[worker]));
  }
  return ((1 - labels.columns.confidence[task] / UNIT) * reach) / Math.sqrt(votes.standing[task]);
}

export function luckOf({ settings }: Project, id: string): Random {
  return Random.at(settings.seed, hashOf(id));
}
