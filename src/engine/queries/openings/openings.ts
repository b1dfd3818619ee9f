import { logit } from '../../../maths/chances.js';
import { UNIT } from '../../../answers/kind.js';
import type { Opening, Openings } from '../../../messages/openings.js';
import type { LabelStatus } from '../../../messages/records.js';
import { clamp } from '../../../maths/numbers.js';
import type { Project } from '../../state/project.js';
import { isListed } from '../routing.js';
import { hasSeen, marksOn, trustIn, wouldAdd } from './places.js';

/** What a vote adds to the log odds of a label when its worker is right nine times in ten. */
const STRONG_VOTE = Math.log(9);

/** What depends on whether the subjects are tasks. */
export type OwnOpenings = Omit<Openings, 'idsFrom' | 'trustIn' | 'votesBy' | 'goldTasks' | 'contentOf'>;

export function openingsOf(project: Project, own: OwnOpenings): Openings {
  const { tasks, subjects, workers, gold } = project;
  return {
    idsFrom: (place) => subjects.idsFrom(place),
    trustIn: (worker) => trustIn(project, worker),
    votesBy: (worker) => workers.columns.votes[workers.indexOf(worker) ?? -1] ?? 0,
    goldTasks: () => gold.entries.keys(),
    contentOf: (subject) => tasks.contents.get(subject),
    ...own,
  };
}

export function taskOpenings(project: Project): OwnOpenings {
  const { tasks } = project;
  const check = (id: string, worker: string, status: LabelStatus): string[] | undefined =>
    tasks.peek(id, (task) => tasks.labels.statusOf(task)) === status &&
    marksOn(project, id, worker) === undefined
      ? [id]
      : undefined;
  const isStray = (id: string): boolean | undefined =>
    tasks.peek(id, (task) => tasks.votes.standing[task] === 0 && !tasks.isWaiting(task)) &&
    !tasks.contents.get(id);
  return {
    count: tasks.count,
    look: (id) => tasks.peek(id, (task) => (isListed(project, task) ? openingOf(project, task) : undefined)),
    questionOn: (id, { worker, needsContent, passesOver }, out) =>
      !passesOver([id]) &&
      wouldAdd(project, [id], worker, out.holdersOf([id])) &&
      !(needsContent && isStray(id))
        ? [id]
        : undefined,
    goldCheck: (id, { worker }) => check(id, worker, 'gold'),
    settledCheck: (id, { worker }) => check(id, worker, 'settled'),
    questionOf: ({ task }) => [task],
    taskOf: ([task]) => task,
    isAnswered: ({ task, worker }) => hasSeen(project, task, worker),
    hasSeen: ([task], worker) => hasSeen(project, task, worker),
  };
}

function openingOf({ tasks, settings, outside }: Project, task: number): Opening {
  const { minVotes, maxVotes, targetConfidence } = settings;
  const id = tasks.ids[task];
  const status = tasks.labels.statusOf(task);
  const votes = status ? tasks.labels.columns.votes[task] : 0;
  const known = { status: status ?? 'open', isWaiting: tasks.isWaiting(task) };
  if (votes === 0)
    return { ...known, stage: 'unvoted', wanted: minVotes, worth: () => outside.doubtOf(id) ?? 1 };
  if (votes < minVotes) return { ...known, stage: 'short', wanted: minVotes - votes, worth: () => 1 };
  const confidence = tasks.labels.columns.confidence[task] / UNIT;
  const gap = logit(targetConfidence) - logit(Math.max(0.5, confidence));
  return {
    ...known,
    stage: 'unsure',
    wanted: Math.max(1, Math.min(maxVotes - votes, Math.floor(gap / STRONG_VOTE))),
    // A task that many votes have left in doubt is ambiguous, and one more will do little for it.
    worth: () => clamp(2 * (1 - confidence)) * Math.sqrt(minVotes / votes),
  };
}
