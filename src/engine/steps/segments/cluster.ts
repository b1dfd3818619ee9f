// Clusters of tasks become segments, if they predict which workers agree with the others. The tasks are cut into more cells
// than they have topics, and the votes then say which cells belong together.
import { refined, roughClusters } from '../../../learners/clusters.js';
import { Encoder, encodingOf, type Point } from '../../../learners/encoder.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { Random } from '../../../model/random.js';
import { rounded } from '../../../quality/estimate.js';
import { classesFollowed, Specialities } from '../../../quality/specialities.js';
import type { Partition } from '../../state/clusters.js';
import type { Project } from '../../state/project.js';
import type { Pass } from '../pass.js';
import { resegment } from './inherit.js';
import { segmentsFor } from './naming.js';
import { sampleOf, type Sample } from './sample.js';

const LEAST_TASKS = 200;
/** At most so many cells, with so many tasks for each; and the words that they are told apart by. */
const CELLS = { most: 16, tasks: 40, words: 2048 };
/** Standard errors that clusters need to be refined, to come into use, and to stay; and the least deviation of a worker's skill over them. */
const EARNING = { toTry: 1.5, errors: 5, toStay: 2, spread: 0.04 };
/** Clusters that say more than this of a task's class repeat the confusion matrix, which would then count twice. */
const MOST_FOLLOWED = 0.3;
/** New clusters replace those in use if they predict this much better. */
const BETTER = 1.05;
/** Events until the next trial, for each vote of the window: with clusters in use, and without. */
const PACE = { inUse: 0.25, idle: 0.6 };
/** Content that comes after its votes is no event. It brings a trial when this share of the window has had some. */
const LATE = 0.3;

/** How many more tasks may get their content late before `recluster` is due. */
export function lateWait({ clusters, tasks }: Project): number {
  return Math.max(0, Math.ceil(Math.max(LEAST_TASKS / 4, LATE * tasks.window.length)) - clusters.counts.late);
}

export function areClustersDue({ tasks, counters, clusters, items }: Project): boolean {
  return (
    tasks.contents.size >= LEAST_TASKS &&
    counters.comparable >= LEAST_TASKS &&
    counters.events >= clusters.counts.nextFit &&
    !items
  );
}

/** Tries clusters anew on an even sample of the window. Says whether so many votes have new segments that tallies are stale. */
export function* recluster(pass: Pass): Work<boolean> {
  const { project } = pass;
  const { tasks, counters, clusters, settings } = project;
  const { counts, partition: before } = clusters;
  const { hasLateSegments } = counts;
  [counts.late, counts.hasLateSegments] = [0, false];
  const random = Random.at(settings.seed, counters.events);
  const sample = yield* sampleOf(pass, random);
  const partition = sample.tasks.length >= LEAST_TASKS ? yield* trial(project, sample, random) : before;
  counts.nextFit = counters.events + Math.ceil((partition ? PACE.inUse : PACE.idle) * tasks.places);
  if (partition === before) return hasLateSegments;
  clusters.partition = partition;
  yield* inSlices(tasks.window, (task) => resegment(project, task));
  return true;
}

/** Returns the partition to use, which may be the one in use, or none. */
function* trial(project: Project, sample: Sample, random: Random): Work<Partition | undefined> {
  const { tasks, clusters } = project;
  const before = clusters.partition;
  const readings = sample.tasks.map(({ reading }) => reading);
  const encoding = yield* encodingOf(readings, CELLS.words);
  const encoder = new Encoder(encoding);
  const points: Point[] = [];
  yield* inSlices(readings, (reading) => points.push(encoder.pointOf(reading)));
  const most = Math.min(CELLS.most, Math.floor(points.length / CELLS.tasks));
  const earn = (nats: number): void => {
    const bits = rounded(nats / Math.LN2 / points.length);
    clusters.counts.earned = { source: 'segments', weight: Number(nats > 0), bits, tasks: points.length };
  };
  const words = encoding.vocabulary.length;
  const rough = yield* roughClusters(points, words, most, random);
  // Most features say nothing of who is good at what, and are not worth good clusters.
  if (!before && new Specialities(sample.votes, rough.cells, most).errors < EARNING.toTry)
    return void earn(0);
  const { centres, cells } = yield* refined(points, words, rough.centres);
  const specialities = new Specialities(sample.votes, cells, centres.length);
  yield;
  const { errors, spread } = specialities;
  if (errors < (before ? EARNING.toStay : EARNING.errors) || spread < EARNING.spread) return void earn(0);

  const groupOf = specialities.groups();
  const groups = Array.from(cells, (cell) => groupOf[cell]);
  const count = 1 + Math.max(...groupOf);
  const sorts = sample.tasks.map(({ sort }) => sort);
  const gainOf = (of: number[], size: number): number =>
    size > 1 && classesFollowed(of, sorts) <= MOST_FOLLOWED ? Math.max(0, specialities.gainOf(of, size)) : 0;
  const inUse = [...new Set(before?.segments)];
  const standing = gainOf(
    sample.tasks.map(({ segment }) => inUse.indexOf(segment)),
    inUse.length,
  );
  const gain = gainOf(groups, count);
  const segments = gain > BETTER * standing ? yield* segmentsFor(project, sample, groups, count) : undefined;
  earn(segments ? gain : standing);
  if (!segments) return standing > 0 ? before : undefined;
  const serial = tasks.first + tasks.window.length;
  return { encoding, centres, segments: groupOf.map((group) => segments[group]), serial };
}
