// From a task's votes to what is believed of it: which votes count, how much, and what else is known.
import { Evidence } from '../../answers/evidence.js';
import { weightOf } from '../../quality/workers/trust.js';
import { MOST_WEIGHED, weighedPlace } from '../state/backlog.js';
import {
  ABSTAINED,
  confidenceOf,
  isAccepted,
  lapseOf,
  RETRACTED,
  segmentOf,
  stands,
} from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import type { Inference } from '../state/subjects.js';
import { ANSWER, MARKS, WIDTH, WORKER } from '../state/tasks/votes.js';
import { acceptanceWeights, blindPlaces } from './reviews/weights.js';

export type { Inference };

export function newInference({ kind }: Project): Inference {
  return { evidence: new Evidence(), belief: kind.labels.newBelief() };
}

/** Says which of a task's votes to leave out. */
export type Omit = (worker: number, place: number) => boolean;

/**
 * A spammer's votes are muted in labels, but still train, so that the model can see them change. Judging weighs as labels
 * do, except that an acceptance counts whole or not at all, as it does in training.
 */
export type Purpose = 'label' | 'judge' | 'train';

/** Fills `into`, and returns it. */
export function infer(
  project: Project,
  task: number,
  into: Inference,
  omit?: Omit,
  purpose: Purpose = 'label',
): Inference {
  const { evidence, belief } = into;
  weigh(project, task, purpose, evidence, omit);
  // When only distrusted workers have voted, their word is still better than none.
  if (evidence.weighed === 0 && evidence.votes > 0) weigh(project, task, purpose, evidence, omit, true);
  project.kind.labels.infer(evidence, belief);
  return into;
}

/** Fills `into`, and returns it. */
export function weigh(
  project: Project,
  task: number,
  purpose: Purpose,
  into: Evidence,
  omit?: Omit,
  isLastResort = false,
): Evidence {
  const { tasks, workers, kind } = project;
  const { votes } = tasks;
  const { isSpecial, banned } = workers.columns;
  const { values } = votes.cells;
  const start = votes.cells.startOf(task);
  const length = votes.lengthOf(task);
  let blocSizes: Map<string, number> | undefined;
  let accepted: Map<number, number> | undefined;
  let blind: Set<number> | undefined;
  let dropped = 0;
  into.length = into.weighed = 0;
  for (let i = 0; i < length && i < MOST_WEIGHED; i++) {
    const place = weighedPlace(i, length);
    const at = start + WIDTH * place;
    const worker = values[at + WORKER] | 0;
    const marks = values[at + MARKS] | 0;
    if (marks === 0 && !isSpecial[worker] && !omit) into.add(worker, place, values[at + ANSWER], 1, 1);
    else if (marks === RETRACTED) continue;
    else if (banned[worker] || omit?.(worker, place)) dropped += marks === ABSTAINED ? 0 : 1;
    else if (isAccepted(marks) && purpose !== 'label' && (blind ??= blindPlaces(project, task)).has(place))
      dropped += 1;
    else {
      const bloc = blocKey(project, worker, marks);
      let share = bloc ? 1 / (blocSizes ??= sizeBlocs(project, task, omit)).get(bloc)! : 1;
      if (isAccepted(marks) && purpose === 'label')
        share *= (accepted ??= acceptanceWeights(project, task)).get(place)!;
      const trust = marks === ABSTAINED ? 0 : isLastResort ? 1 : trustIn(project, worker, marks, purpose);
      into.add(worker, place, values[at + ANSWER], share * trust, share);
    }
  }
  into.votes = votes.standing[task] - (length > MOST_WEIGHED ? bannedOn(project, task) : dropped);
  into.details = votes.detailsOf(task);
  into.gold = tasks.goldOf(task);
  project.subjects.inform?.(task, into);
  into.content =
    kind.readsContent && tasks.contents.size > 0 ? tasks.contents.hold(tasks.ids[task]) : undefined;
  return into;
}

function trustIn({ workers }: Project, worker: number, marks: number, purpose: Purpose): number {
  if (purpose !== 'train' && workers.statusOf(worker) === 'spammer') return 0;
  const weighting = workers.traitsOf(worker)?.weighting;
  return (1 - lapseOf(marks)) * (weighting ? weightOf(weighting, segmentOf(marks), confidenceOf(marks)) : 1);
}

/** Members who abstain do not thin the votes of those who answer. */
function blocKey({ workers }: Project, worker: number, marks: number): string | undefined {
  const bloc = workers.blocOf(worker);
  return bloc ? `${marks === ABSTAINED ? '-' : '+'}${typeof bloc === 'string' ? '/' : ''}${bloc}` : undefined;
}

function sizeBlocs(project: Project, task: number, omit?: Omit): Map<string, number> {
  const { votes } = project.tasks;
  const length = votes.lengthOf(task);
  const sizes = new Map<string, number>();
  for (let i = 0; i < length && i < MOST_WEIGHED; i++) {
    const place = weighedPlace(i, length);
    const worker = votes.worker(task, place);
    const marks = votes.marks(task, place);
    const bloc = blocKey(project, worker, marks);
    if (!bloc || marks === RETRACTED || project.workers.columns.banned[worker] || omit?.(worker, place))
      continue;
    sizes.set(bloc, (sizes.get(bloc) ?? 0) + 1);
  }
  return sizes;
}

/** For a task that is only sampled. */
function bannedOn({ workers, tasks: { votes } }: Project, task: number): number {
  let banned = 0;
  for (const worker of workers.banned) {
    const place = votes.find(task, worker);
    if (place >= 0 && stands(votes.marks(task, place))) banned += 1;
  }
  return banned;
}
