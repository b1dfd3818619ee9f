// A chain's transitions are learnt from stretches of it, and earn their weight by predicting each task's votes from the rest.
import type { EarnedWeight } from '../../../messages/project-view.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { learn, sampleSize } from '../../../structure/baum-welch.js';
import { LEAST_GAIN, type Trial } from '../../../structure/earning.js';
import { Transitions } from '../../../structure/transitions.js';
import type { Beliefs, Source, SourceHost } from '../source.js';
import { shuffledWindow } from '../window.js';
import { placeOf, type Groups, type Place } from './groups.js';
import {
  areUnchecked,
  chancesOf,
  Hearing,
  judged,
  nothingEarned,
  pairsIn,
  type Earned,
} from './neighbours.js';
import { isPlaced, LAG, Smoother, stepsOver, type Chain } from './smoother.js';

/** A stretch reaches this many voted tasks each way, and is cut at a gap of more than this many steps. */
const STRETCH = { voted: 20, steps: 16 };
const MOST_TRIALS = 2500;

export interface ChainModel extends Earned, Chain {}

export function* fitChain(
  host: SourceHost,
  groups: Groups,
  below: Beliefs,
  links: Source,
): Work<[ChainModel | undefined, EarnedWeight]> {
  const classes = host.classes.names.length;
  const votes = below.under();
  const stretches = classes < 2 ? [] : yield* stretchesOf(host, groups, votes, sampleSize(classes));
  const unit = unitOf(stretches);
  const runs = stretches.flatMap((stretch) => runsOf(stretch, unit));
  const crowds = runs.map((run) =>
    run.map((task) => (task === undefined ? undefined : chancesOf(votes.of(task)))),
  );
  const voted = runs.flatMap((run, at) =>
    run.filter((task, n): task is string => crowds[at][n] !== undefined),
  );
  if (voted.length === 0) return [undefined, nothingEarned('chain', 0)];
  const learnt = yield* learn([crowds], {
    classes,
    isSymmetric: false,
    mayDoubt: areUnchecked(voted, below),
  });
  if (learnt.gain < LEAST_GAIN / 2) return [undefined, nothingEarned('chain', voted.length)];

  const { reading } = learnt;
  const chain = { transitions: learnt.transitions[0], unit };
  const hearing = new Hearing(below, links, reading);
  const smoother = new Smoother(groups, hearing, chain);
  const trials: Trial[] = [];
  yield* inSlices(voted.slice(0, MOST_TRIALS), (task) => {
    const field = smoother.fieldOf(task, host.tasks.contents.get(task));
    if (field) trials.push(hearing.trialOf(task, [field]));
  });
  const strengths = [new Transitions(chain.transitions).stay];
  const pairs = pairsIn(runs, votes);
  const [earned, line] = yield* judged('chain', host, { reading, trials, heaviest: [1], strengths, pairs });
  return [earned && { ...earned, ...chain }, line];
}

/** Stretches that do not overlap, around remembered tasks, with about `most` tasks in all. Each begins and ends with a voted one. */
function* stretchesOf(host: SourceHost, groups: Groups, votes: Beliefs, most: number): Work<Place[][]> {
  const taken = new Set<string>();
  const stretches: Place[][] = [];
  const reach = (group: string, from: Place, way: 1 | -1): Place[] => {
    const side: Place[] = [];
    let [voted, length] = [0, 0];
    groups.walk(group, from, way, (place) => {
      if (place[0] === -Infinity || taken.has(place[1])) return false;
      side.push(place);
      if (votes.of(place[1])) [voted, length] = [voted + 1, side.length];
      return voted < STRETCH.voted && side.length - length < LAG.tasks;
    });
    return side.slice(0, length);
  };
  for (const [looked, task] of shuffledWindow(host).entries()) {
    if (taken.size >= most) break;
    if (looked % 8 === 0) yield;
    const content = taken.has(task) ? undefined : host.tasks.contents.get(task);
    if (!isPlaced(content) || !votes.of(task)) continue;
    const place = placeOf(task, content);
    const stretch = [...reach(content.group, place, -1).reverse(), place, ...reach(content.group, place, 1)];
    for (const [, member] of stretch) taken.add(member);
    if (stretch.length > 1) stretches.push(stretch);
  }
  return stretches;
}

/** The median gap, ties apart. */
function unitOf(stretches: readonly Place[][]): number {
  const gaps = stretches.flatMap((stretch) =>
    stretch.slice(1).map(([position], at) => position - stretch[at][0]),
  );
  const sorted = Float64Array.from(gaps.filter((gap) => gap > 0 && gap < Infinity)).sort();
  return sorted[(sorted.length - 1) >> 1] ?? 1;
}

/** With no task at each step of a gap. */
function runsOf(stretch: readonly Place[], unit: number): (string | undefined)[][] {
  const runs: (string | undefined)[][] = [];
  stretch.forEach(([position, task], at) => {
    const steps = at === 0 ? Infinity : stepsOver(position - stretch[at - 1][0], unit);
    if (steps > STRETCH.steps) runs.push([task]);
    else runs[runs.length - 1].push(...new Array<undefined>(steps - 1).fill(undefined), task);
  });
  return runs.filter((run) => run.length > 1);
}
