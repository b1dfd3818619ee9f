// The tasks are cut into more cells than they have topics, and the votes then say which cells belong together.
import { nearest, refined, roughClusters, type Centre } from '../../../learners/clusters.js';
import type { Point } from '../../../learners/encoding/encoder.js';
import { inSlices, type Work } from '../../../messages/work.js';
import type { Random } from '../../../model/random.js';
import { Specialities, worthKeeping, type Observation } from '../../../quality/workers/specialities.js';

/** At most so many cells, with so many tasks for each. */
const CELLS = { most: 16, tasks: 40 };
/** Standard errors that cells need to be refined, to come into use, and to stay; and the least deviation of a worker's skill over them. */
const EARNING = { toTry: 2, toEnter: 5, toStay: 2, spread: 0.04 };

export interface Grouping {
  centres: Centre[];
  /** The group, from 0 up, of each centre and of each task. */
  ofCentres: number[];
  ofTasks: number[];
  count: number;
}

/** None if the cells do not predict the votes. `words` is the size of the vocabulary. */
export function* groupingOf(
  points: readonly Point[],
  words: number,
  votes: readonly Observation[],
  isInUse: boolean,
  random: Random,
): Work<[Grouping, Specialities] | undefined> {
  const most = Math.min(CELLS.most, Math.floor(points.length / CELLS.tasks));
  const rough = yield* roughClusters(points, words, most, random);
  // Most features say nothing of who is good at what, and are not worth good clusters.
  if (!isInUse && new Specialities(votes, rough.cells, most).errors < EARNING.toTry) return undefined;
  const { centres, cells } = yield* refined(points, words, rough.centres);
  const specialities = new Specialities(votes, cells, centres.length);
  const { errors, spread } = specialities;
  if (errors < (isInUse ? EARNING.toStay : EARNING.toEnter) || spread < EARNING.spread) return undefined;
  yield;
  const ofCentres = specialities.groups();
  const ofTasks = Array.from(cells, (cell) => ofCentres[cell]);
  let grouping: Grouping = { centres, ofCentres, ofTasks, count: 1 + Math.max(...ofCentres) };
  // A cell of odds and ends fits no group, and its tasks may each fit one.
  for (let group = grouping.count - 1; group >= 0 && grouping.count > 2; group--) {
    const fewer = yield* without(grouping, group, points);
    const [gain, left] = [grouping, fewer].map(({ ofTasks, count }) => specialities.gainOf(ofTasks, count));
    if (!worthKeeping(gain - left, gain)) grouping = fewer;
  }
  return [grouping, specialities];
}

/** The group's tasks go to the nearest of the other centres. */
function* without(grouping: Grouping, gone: number, points: readonly Point[]): Work<Grouping> {
  const renumbered = (group: number): number => group - Number(group > gone);
  const centres = grouping.centres.filter((_, at) => grouping.ofCentres[at] !== gone);
  const ofCentres = grouping.ofCentres.filter((group) => group !== gone).map(renumbered);
  const ofTasks: number[] = [];
  yield* inSlices(grouping.ofTasks, (group, task) =>
    ofTasks.push(group === gone ? ofCentres[nearest(centres, points[task])] : renumbered(group)),
  );
  return { centres, ofCentres, ofTasks, count: grouping.count - 1 };
}
