import type { Reading } from '../../../learners/encoding/encoder.js';
import type { Work } from '../../../messages/work.js';
import type { Random } from '../../../model/random.js';
import type { Observation } from '../../../quality/workers/specialities.js';
import { ownSegmentOf, stands } from '../../state/tasks/marks.js';
import { judge } from '../judge.js';
import type { Pass } from '../pass.js';
import { drawTasks } from '../train.js';
import { readingFor, taskSegment } from './inherit.js';

/** `numbers` are those of the tasks' features, which bound the memory. */
const MOST = { tasks: 2000, votes: 16_384, numbers: 4_000_000 };

export interface SampledTask {
  task: number;
  reading: Reading;
  /** Its likeliest class, or 0; and its segment by the clusters in use, or -1. */
  sort: number;
  segment: number;
}

export interface Sample {
  tasks: SampledTask[];
  votes: Observation[];
}

/** Remembered tasks that have text or features and no segment of their own, and how their votes agree with the others. */
export function* sampleOf(pass: Pass, random: Random): Work<Sample> {
  const { project } = pass;
  const { tasks, workers, kind } = project;
  const sample: Sample = { tasks: [], votes: [] };
  let numbers = 0;
  const drawn = drawTasks(project, tasks.window, MOST.votes, random, (task) => tasks.isComparable(task));
  // They are drawn at a stride, and the first of a small one would all be of one stretch of the stream.
  random.shuffle(drawn);
  yield* tasks.each(drawn, (task) => {
    if (sample.tasks.length >= MOST.tasks || numbers >= MOST.numbers) return;
    const content = tasks.contents.get(tasks.ids[task]);
    const reading = content && !content.segment && readingFor(project, tasks.ids[task], content);
    if (!reading) return;
    const votes: Observation[] = [];
    const { belief } = judge(
      pass,
      task,
      Math.max(0, tasks.votes.lengthOf(task) - MOST.votes / 64),
      (vote) => {
        const { worker, marks, judgement } = vote;
        // Where a source of one answer agrees says only where its class is common.
        if (workers.traitsOf(worker)?.only !== undefined) return;
        if (vote.isChecked && stands(marks) && ownSegmentOf(marks) < 0)
          votes.push({ worker, task: sample.tasks.length, sort: 0, agreement: judgement.agreement });
      },
    );
    if (votes.length === 0) return;
    const sort = kind.labels.sharesOf ? belief.likeliest : 0;
    for (const vote of votes) sample.votes.push({ ...vote, sort });
    sample.tasks.push({ task, reading, sort, segment: taskSegment(project, task) });
    numbers += reading.features?.length ?? 0;
  });
  return sample;
}
