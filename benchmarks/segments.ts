// Skill by topic, where the topics are known only through the tasks' vectors or text.
import { Aggregator } from '../src/engine/aggregator.js';
import { mismatched, readSet } from './cases/feature-sets.js';
import { crowdAccuracy, runTopics, topicJob, type Arrival, type TopicPlan } from './cases/topic-job.js';
import { quick, Report, share } from './support/report.js';
import { suite } from './support/suites.js';

/** The constants were chosen on the seed 1. */
const SEED = 101;
const USUAL: TopicPlan = {
  tasks: quick ? 1500 : 12_000,
  topics: 3,
  through: 'vector',
  workers: 'specialists',
};
const JOBS: [string, Partial<TopicPlan>, Arrival?][] = [
  ["Topics given as the tasks' `segment`", { through: 'segment' }],
  ['Topics in vectors', {}],
  ['Topics in text', { through: 'text' }],
  ['Six topics in text', { through: 'text', topics: 6 }],
  ['Text, topic by topic', { through: 'text', isSorted: true }],
  ['Vectors that come after all votes', {}, 'last'],
  ['Vectors that tell the class too', { through: 'vector and classes' }],
  ['Text, 1,500 tasks', { through: 'text', tasks: 1500 }],
  ['Vectors, 300 workers', { crowd: 300 }],
  ['Vectors, 900 workers', { crowd: 900 }],
  ['No specialists, vectors', { workers: 'uniform' }],
  ['No specialists, text', { workers: 'uniform', through: 'text' }],
  ['Specialists by class, vectors that tell it', { workers: 'biased', through: 'classes' }],
];

function segmentsIn(engine: Aggregator): number {
  return new Set([...engine.workers()].flatMap(({ segments }) => segments.map(({ segment }) => segment)))
    .size;
}

const report = new Report('segments');
await report.table(
  ['job', 'count', 'votes alone', 'with the tasks', 'segments'],
  JOBS.map(([name, plan, arrival = 'along']) => {
    const job = topicJob({ ...USUAL, ...plan }, SEED);
    const engines = [runTopics(job, 'never', 'majority'), runTopics(job, 'never'), runTopics(job, arrival)];
    return [name, ...engines.map((engine) => share(crowdAccuracy(engine, job))), segmentsIn(engines[2])];
  }),
);

const rows: (string | number)[][] = [];
for (const files of suite('features')) {
  const set = await readSet(files);
  const engines = [[], set.tasks, mismatched(set, SEED).tasks].map((tasks) => {
    const engine = new Aggregator({ quiet: true });
    engine.push({ project: 'default', tasks, votes: [...set.votes], flush: true });
    return engine;
  });
  rows.push([
    set.name,
    ...engines.map((engine) => share(crowdAccuracy(engine, set))),
    engines.slice(1).map(segmentsIn).join(', '),
  ]);
}
await report.table(
  ['set', 'votes alone', 'with the tasks', 'with features shuffled', 'segments in those two'],
  rows,
);
await report.finish();
