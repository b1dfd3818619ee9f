// When the latest tasks are searched for what no single worker's tally shows: a consensus gone wrong, and copying.
import type { Work } from '../../../messages/work.js';
import type { Project } from '../../state/project.js';
import type { Pass } from '../pass.js';
import { isSweptWhole } from '../sweep.js';
import { checkConsensus, latestTasks, noteExposures, startFromCore } from './consensus.js';
import { findRings } from './rings.js';

/** A search takes the latest tasks up to this many votes, and as many of older ones on which a ring voted. */
const SAMPLE_VOTES = 32_768;
/** Events between searches, for each of those votes. */
const PACE = 0.6;
/** In a large window, a search waits up to this many events more for the end of a lap. */
const ROUTINE = 100_000;
/** Events between checks of an unsound consensus, for each worker. */
const CHECK_COST = 4;

/**
 * Checks the consensus at the end of each lap of the sweep, and from time to time while it is unsound. Then, or when it
 * is time, looks for copying. Says whether the model had to be trained anew.
 */
export function* search(pass: Pass, hasLapEnded: boolean): Work<boolean> {
  const { project } = pass;
  const { counters, tasks, workers } = project;
  // A small window is swept often, and is searched straight after.
  if (!hasLapEnded && isSweptWhole(project)) return false;
  if (hasLapEnded) yield* noteExposures(project);
  const overdue = counters.events - counters.nextSearch;
  const isRoutine = hasLapEnded || overdue >= Math.min(ROUTINE, tasks.places / 2);
  const isDue = overdue >= 0 && isRoutine;
  const isChecked =
    hasLapEnded || (overdue >= 0 && !project.isConsensusSound && counters.events >= counters.nextCheck);
  if (!isDue && !isChecked) return false;
  const latest = latestTasks(project, SAMPLE_VOTES);
  const sample = [...ofRings(project, tasks.window.length - latest.tasks.length), ...latest.tasks];
  const check = isChecked ? yield* checkConsensus(project, sample) : undefined;
  if (check) counters.nextCheck = counters.events + CHECK_COST * workers.ids.length;
  if ((overdue < 0 && !check?.outside) || counters.mix.isSortedByAnswer()) return false;
  counters.nextSearch = counters.events + Math.ceil(PACE * latest.votes);
  yield;
  // By a consensus that means nothing, those who know the answers all make the same mistakes.
  if (check?.isInformed === false && (yield* startFromCore(pass))) return true;
  return yield* findRings(pass, sample, check);
}

/** For after `search` has had the model trained anew, and the workers have been judged by it. */
export function* recheck(project: Project): Work {
  yield* checkConsensus(project, latestTasks(project, SAMPLE_VOTES).tasks);
}

/** The tasks before this index of the window on which a member of a ring voted. */
function ofRings({ tasks, workers }: Project, before: number): number[] {
  const members = workers.inRings();
  return members.length > 0
    ? tasks.latestOf(members, before, { theirs: Infinity, all: SAMPLE_VOTES }).found
    : [];
}
