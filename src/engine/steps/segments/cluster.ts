// Clusters of tasks become segments, if they predict which workers agree with the others.
import { Encoder, encodingOf, type Point } from '../../../learners/encoding/encoder.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { Random } from '../../../model/random.js';
import { rounded } from '../../../maths/rounding.js';
import { classesFollowed } from '../../../quality/workers/specialities.js';
import type { Partition } from '../../state/clusters.js';
import type { Project } from '../../state/project.js';
import type { Pass } from '../pass.js';
import { groupingOf } from './grouping.js';
import { resegment } from './inherit.js';
import { segmentsFor } from './naming.js';
import { sampleOf, type Sample } from './sample.js';

const LEAST_TASKS = 200;
/** The commonest, by which texts are told apart. */
const MOST_WORDS = 2048;
/** Clusters that say more than this of a task's class repeat the confusion matrix, which would then count twice. */
const MOST_FOLLOWED = 0.3;
/** New clusters replace those in use if they predict this much better. */
const BETTER = 1.05;
/** Events until the next trial, for each vote of the window: with clusters in use or a cheap sample of tasks, and else. */
const PACE = { inUse: 0.25, idle: 0.6, cheap: 1000 };
/** Content that comes after its votes is no event. It brings a trial when this share of the window has had some. */
const LATE = 0.3;

/** How many more tasks may get their content late before `recluster` is due. */
export function lateWait({ clusters, tasks }: Project): number {
  return Math.max(0, Math.ceil(Math.max(LEAST_TASKS / 4, LATE * tasks.window.length)) - clusters.counts.late);
}

export function areClustersDue({ tasks, counters, clusters, subjects }: Project): boolean {
  return (
    tasks.contents.size >= LEAST_TASKS &&
    counters.comparable >= LEAST_TASKS &&
    counters.events >= clusters.counts.nextFit &&
    subjects.areTasks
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
  counts.nextFit =
    counters.events +
    Math.ceil((partition || sample.tasks.length < PACE.cheap ? PACE.inUse : PACE.idle) * tasks.places);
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
  const encoding = yield* encodingOf(readings, MOST_WORDS);
  const encoder = new Encoder(encoding);
  const points: Point[] = [];
  yield* inSlices(readings, (reading) => points.push(encoder.pointOf(reading)));
  const earn = (nats: number): void => {
    const bits = rounded(nats / Math.LN2 / points.length);
    clusters.counts.earned = { source: 'segments', weight: Number(nats > 0), bits, tasks: points.length };
  };
  const found = yield* groupingOf(
    points,
    encoding.vocabulary.length,
    sample.votes,
    before !== undefined,
    random,
  );
  if (!found) return void earn(0);
  const [{ centres, ofCentres, ofTasks: groups, count }, specialities] = found;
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
  return { encoding, centres, segments: ofCentres.map((group) => segments[group]), serial };
}
