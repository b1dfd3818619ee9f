// How much a vote counts that repeats what it was shown. One that overrules is its worker's own, and counts in full.
import { hashOf } from '../../../maths/hash.js';
import { Random } from '../../../model/random.js';
import type { Habit } from '../../../quality/reviews/habit.js';
import { chanceOfLooking, chanceWithout, oddsOf, PRE_LABEL } from '../../../quality/reviews/showing.js';
import type { Project } from '../../state/project.js';
import { showingsOf } from './shown.js';

/** A vote that weighs nothing at all is taken for muted. */
const LEAST = 0.01;

export function habitOf({ workers, reviews }: Project, worker: number): Habit {
  return workers.traitsOf(worker)?.habit ?? reviews.reviewing.newcomer;
}

/**
 * For labels, by the place of each acceptance: as much as it tells. A pre-label that is no vote speaks once, through the
 * part of each acceptance that is not the reviewer's own.
 */
export function acceptanceWeights(project: Project, task: number): Map<number, number> {
  const weights = new Map<number, number>();
  for (const { origin, reviews } of showingsOf(project, task)) {
    const accepted = reviews.filter(({ isAccepted }) => isAccepted);
    const repeated = accepted.reduce((sum, { worker }) => sum + 1 - habitOf(project, worker).tells, 0);
    const voice = origin === PRE_LABEL ? project.reviews.reviewing.voice / Math.max(1, repeated) : 0;
    for (const { worker, place } of accepted) {
      const { tells } = habitOf(project, worker);
      weights.set(place, Math.max(LEAST, tells + voice * (1 - tells)));
    }
  }
  return weights;
}

/**
 * For training and judging: the places of the acceptances that are taken to be blind, and are left out. The others count
 * in full. A weight would make agreement look weaker than dissent. Drawing by the chance that the reviewer looked, as in
 * stochastic EM, leaves votes that agree as often as independent ones do. The draw is fixed by the task and the worker.
 */
export function blindPlaces(project: Project, task: number): Set<number> {
  const { tasks, workers, settings } = project;
  const { reviewing } = project.reviews;
  const blind = new Set<number>();
  for (const showing of showingsOf(project, task)) {
    const odds = oddsOf(showing, reviewing, (worker) => habitOf(project, worker));
    for (const { worker, place, isAccepted } of showing.reviews) {
      if (!isAccepted) continue;
      const looked = reviewing.isLookedAt ? chanceOfLooking(odds, habitOf(project, worker)) : 0;
      const draw = Random.at(settings.seed ^ hashOf(tasks.ids[task]), hashOf(workers.ids[worker])).next();
      if (draw >= looked) blind.add(place);
    }
  }
  return blind;
}

/** By the place of each review: the chance that what it was shown is right, by all the others. */
export function rightnessOf(project: Project, task: number): Map<number, number> {
  const chances = new Map<number, number>();
  for (const showing of showingsOf(project, task)) {
    const odds = oddsOf(showing, project.reviews.reviewing, (worker) => habitOf(project, worker));
    for (const { worker, place, isAccepted } of showing.reviews)
      chances.set(place, chanceWithout(odds, habitOf(project, worker), isAccepted));
  }
  return chances;
}
