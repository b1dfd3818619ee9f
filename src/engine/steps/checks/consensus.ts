// Whether what the votes agree on means anything, and a way out if it does not.
import { inSlices, type Work } from '../../../messages/work.js';
import { Random } from '../../../model/random.js';
import type { Visit } from '../../../quality/workers/copying.js';
import { isInformed, LEAST_TO_ACCUSE, LEAST_TO_JUDGE, type Skill } from '../../../quality/workers/skill.js';
import { MOST_WEIGHED } from '../../state/backlog.js';
import type { Project } from '../../state/project.js';
import { isReview } from '../../state/tasks/marks.js';
import { ANSWER, MARKS, WIDTH, WORKER } from '../../state/tasks/votes.js';
import type { Pass } from '../pass.js';
import { hasReviews } from '../reviews/shown.js';
import { blindPlaces } from '../reviews/weights.js';
import { drawTasks, retrain, type Assumption } from '../train.js';

/** The latest votes that are searched for a core of skilled workers, times the classes. */
const CORE_CELLS = 400_000;
const EXPOSURE_VOTES = 32_768;

export interface Check {
  /** By index, for the sample's workers of whom there is anything to say. */
  skills: (Skill | undefined)[];
  isInformed: boolean;
  /** By worker, the majority that the consensus has shut out, if it has. */
  outside: boolean[] | undefined;
}

export function* checkConsensus(project: Project, sample: number[]): Work<Check> {
  const skills = yield* skillsOn(project, sample, LEAST_TO_JUDGE / 2);
  const outside = project.kind.judging.shutOut?.({ skills, eachTask: visitsOf(project, sample) });
  // Rules can be ranked by each other, but overlap too little and too unevenly to accuse anyone.
  const judges = skills.filter((skill) => skill && project.kind.judging.onlyAnswerOf?.(skill) === undefined);
  const check = { skills, isInformed: isInformed(judges), outside };
  project.isConsensusSound = check.isInformed && !outside;
  return check;
}

/** In a flood of spam the model can settle on labels that mean nothing. Says whether it was started again. */
export function* startFromCore(pass: Pass): Work<boolean> {
  const { project } = pass;
  const { tasks } = latestTasks(project, CORE_CELLS / Math.max(2, project.classes.names.length));
  // On fewer votes than these, nobody can be shown to be of a core.
  const skills = yield* skillsOn(project, tasks, LEAST_TO_ACCUSE);
  if (skills.every((skill) => !skill)) return false;
  const core = project.kind.judging.coreOf?.({ skills, eachTask: visitsOf(project, tasks) });
  if (core) yield* retrain(pass, undefined, (task) => majorityOf(project, task, core));
  return core !== undefined;
}

/** Finds the workers whose tasks are unlike the job's, on a sample of the window. Returns their share. */
export function* noteExposures(project: Project): Work<number> {
  const { tasks, workers, kind, settings, counters } = project;
  const sample = drawTasks(project, tasks.window, EXPOSURE_VOTES, Random.at(settings.seed, counters.rounds));
  const found = [...(kind.judging.exposuresIn?.(visitsOf(project, sample, () => 0)) ?? [])];
  yield* inSlices(found, ([worker, exposure]) => workers.setExposure(worker, exposure));
  return found.filter(([worker]) => project.exposureOf(worker)).length / Math.max(1, found.length);
}

/** The end of the window, until it has this many votes. Each task counts as one more. */
export function latestTasks({ tasks }: Project, most: number): { tasks: number[]; votes: number } {
  let first = tasks.window.length;
  let votes = 0;
  while (first > 0 && votes < most) votes += tasks.votes.lengthOf(tasks.window[--first]) + 1;
  return { tasks: tasks.window.slice(first), votes };
}

export function currentSkill({ workers, kind }: Project, worker: number): Skill {
  return kind.judging.skillOf(workers.current.read(worker));
}

/** Goes over the votes that name one answer and were shown none, on each task that has a truth. By default that is its likeliest answer. */
export function visitsOf(
  { tasks }: Project,
  sample: readonly number[],
  truthOf?: Assumption,
): (visit: Visit) => void {
  const workers = new Int32Array(MOST_WEIGHED);
  const answers = new Float64Array(MOST_WEIGHED);
  const { cells } = tasks.votes;
  return (visit) => {
    const { values } = cells;
    for (const task of sample) {
      const truth = truthOf ? truthOf(task) : tasks.columns.likeliest[task];
      if (Number.isNaN(truth) || cells.lengthOf(task) > WIDTH * MOST_WEIGHED) continue;
      let votes = 0;
      for (let at = cells.startOf(task), end = at + cells.lengthOf(task); at < end; at += WIDTH) {
        workers[votes] = values[at + WORKER];
        if (!Number.isNaN((answers[votes] = values[at + ANSWER])) && !isReview(values[at + MARKS])) votes++;
      }
      if (votes > 1) visit(workers, answers, votes, truth);
    }
  };
}

/** The answer that most of some voters gave, or NaN if they are evenly split. */
export function majorityOf(project: Project, task: number, voters?: boolean[]): number {
  const { votes } = project.tasks;
  const blind = hasReviews(project, task) ? blindPlaces(project, task) : undefined;
  const counts = new Map<number, number>();
  for (let place = 0; place < votes.lengthOf(task); place++) {
    const code = votes.code(task, place);
    if (!Number.isNaN(code) && !blind?.has(place) && (!voters || voters[votes.worker(task, place)]))
      counts.set(code, (counts.get(code) ?? 0) + 1);
  }
  const [first, second] = [...counts].sort((a, b) => b[1] - a[1]);
  return first && first[1] !== second?.[1] ? first[0] : NaN;
}

/** By index, for the sample's workers who have this many judged votes. */
function* skillsOn(project: Project, sample: number[], least: number): Work<(Skill | undefined)[]> {
  const { tasks, workers } = project;
  const skills = new Array<Skill | undefined>(workers.ids.length).fill(undefined);
  yield* inSlices(sample, (task) => {
    for (let place = 0; place < Math.min(tasks.votes.lengthOf(task), MOST_WEIGHED); place++) {
      const worker = tasks.votes.worker(task, place);
      if (!skills[worker] && workers.current.countOf(worker) >= least)
        skills[worker] = currentSkill(project, worker);
    }
  });
  return skills;
}
