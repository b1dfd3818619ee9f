// Skill by topic, where the topics are known only through the tasks' vectors or text.
import { Aggregator } from '../src/engine/aggregator.js';
import { mismatched, readSet } from './cases/feature-sets.js';
import { crowdAccuracy, runTopics, topicJob, type Arrival, type TopicPlan } from './cases/topic-job.js';
import { BASELINES, baselinesOf } from './support/peer.js';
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
const jobs = JOBS.map(([, plan]) => topicJob({ ...USUAL, ...plan }, SEED));
const baselines = await baselinesOf(jobs);
await report.table(
  ['job', ...BASELINES, '`majority`', 'votes alone', 'with the tasks', 'segments'],
  JOBS.map(([name, , arrival = 'along'], at) => {
    const job = jobs[at];
    const engines = [runTopics(job, 'never', 'majority'), runTopics(job, 'never'), runTopics(job, arrival)];
    const figures = [...baselines[at], ...engines.map((engine) => crowdAccuracy(engine, job))];
    return [name, ...figures.map((figure) => share(figure)), segmentsIn(engines[2])];
  }),
);

const sets = await Promise.all(suite('features').map(readSet));
const rows = (await baselinesOf(sets)).map((others, at) => {
  const set = sets[at];
  const engines = [[], set.tasks, mismatched(set, SEED).tasks].map((tasks) => {
    const engine = new Aggregator({ quiet: true });
    engine.push({ project: 'default', tasks, votes: [...set.votes], flush: true });
    return engine;
  });
  const figures = [...others, ...engines.map((engine) => crowdAccuracy(engine, set))];
  return [set.name, ...figures.map((figure) => share(figure)), engines.slice(1).map(segmentsIn).join(', ')];
});
await report.table(
  ['set', ...BASELINES, 'votes alone', 'with the tasks', 'with features shuffled', 'segments in those two'],
  rows,
);
await report.finish();
