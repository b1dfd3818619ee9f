import { describe, expect, it } from 'vitest';
import {
  crowdAccuracy,
  runTopics,
  topicJob,
  TOPICS,
  type TopicPlan,
} from '../../benchmarks/cases/topic-job.js';
import type { Aggregator } from '../../src/engine/aggregator.js';
import { LIMITS } from '../../src/messages/limits.js';
import { answersOf, Job, range } from './support.js';

const jobOf = (plan: Partial<TopicPlan>) =>
  topicJob({ tasks: 1200, topics: 3, through: 'vector', workers: 'specialists', crowd: 12, ...plan }, 9);
const namesIn = (engine: Aggregator) => engine.worker('w0')!.segments.map(({ segment }) => segment);
const earned = (engine: Aggregator) => engine.report().sources.find(({ source }) => source === 'segments');

describe("a task's own segment", () => {
  const job = jobOf({ through: 'segment' });
  const segmentOf = new Map(job.tasks.map(({ task, segment }) => [task, segment]));
  const named = { ...job, votes: job.votes.map((vote) => ({ ...vote, segment: segmentOf.get(vote.task) })) };

  it('serves as if each vote had named it', () => {
    const [byTask, byVote] = [runTopics(job, 'along'), runTopics(named, 'never')];
    expect([...byTask.labels(), ...byTask.workers()]).toEqual([...byVote.labels(), ...byVote.workers()]);
  });

  it('serves as well when it comes after the votes', () => {
    const engine = runTopics(job, 'last');
    expect(crowdAccuracy(engine, job)).toBeGreaterThan(crowdAccuracy(runTopics(named, 'never'), job) - 0.01);
    expect(namesIn(engine).sort()).toEqual(TOPICS.slice(0, 3).sort());
  });

  it("gives way to a vote's own, can be changed, and leaves a repeat a repeat", () => {
    const project = new Job();
    const votes = [
      { task: 't', worker: 'a', label: 'X' },
      { task: 't', worker: 'b', label: 'X', segment: 'own' },
    ];
    const segments = () =>
      ['a', 'b'].map((worker) => project.worker(worker).segments.map(({ segment }) => segment));
    project.push({ tasks: [{ task: 't', segment: 'de' }], votes, flush: true });
    expect(segments()).toEqual([['de'], ['own']]);
    const before = project.state();
    project.push({ votes });
    expect(project.state()).toEqual(before);
    project.push({ tasks: [{ task: 't', segment: 'fr' }], flush: true });
    expect(segments()).toEqual([['fr'], ['own']]);
  });

  it('is refused past the limit', () => {
    const tasks = range(LIMITS.segments + 1).map((at) => ({ task: `t${at}`, segment: `s${at}` }));
    expect(new Job().push({ tasks }).rejected).toMatchObject([{ reason: 'limit', index: LIMITS.segments }]);
  });
});

describe('clusters', () => {
  it.each<[string, Partial<TopicPlan>, 'along' | 'last']>([
    ['vectors', {}, 'along'],
    ['vectors that come after the votes', {}, 'last'],
    ['vectors that tell the class too', { through: 'vector and classes' }, 'along'],
  ])('find the topics in %s', (_, plan, arrival) => {
    const job = jobOf(plan);
    const engine = runTopics(job, arrival);
    expect(crowdAccuracy(engine, job)).toBeGreaterThan(crowdAccuracy(runTopics(job, 'never'), job) + 0.05);
    expect(namesIn(engine)).toHaveLength(3);
    expect(earned(engine)).toMatchObject({ weight: 1 });
  });

  it('are named by their words, and a topic that comes last gets one of its own', () => {
    const { tasks, votes } = jobOf({ through: 'text', isSorted: true });
    const job = new Job();
    job.push({ tasks, votes: votes.slice(0, 4000), flush: true });
    const early = namesIn(job.engine);
    job.push({ votes: votes.slice(4000), flush: true });
    const names = namesIn(job.engine);
    expect(names.map((name) => /^cluster \d+: ([a-z]+)\d/.exec(name)![1]).sort()).toEqual(
      TOPICS.slice(0, 3).sort(),
    );
    expect(early).toHaveLength(2);
    expect(names).toEqual(expect.arrayContaining(early));
  });

  it.each<[string, Partial<TopicPlan>]>([
    ['nobody has a speciality', { workers: 'uniform' }],
    ['they only follow the classes', { through: 'classes', workers: 'biased' }],
  ])('change nothing where %s', (_, plan) => {
    const job = jobOf(plan);
    const [told, untold] = [runTopics(job, 'along'), runTopics(job, 'never')];
    expect(earned(told)).toMatchObject({ weight: 0, bits: 0 });
    // The worth of a vote in bits follows the labels' shares, which the learners move.
    const reportsOf = (engine: Aggregator) =>
      Array.from(engine.workers(), (report) => ({ ...report, bits: 0 }));
    expect(reportsOf(told)).toEqual(reportsOf(untold));
    const crowdOf = (engine: Aggregator) =>
      Array.from(engine.labels(), (label) => (label.crowd ?? label).probabilities);
    expect(crowdOf(told)).toEqual(crowdOf(untold));
  });

  it('are dropped, from reports too, once they predict nothing', () => {
    const job = new Job({ window: 300 });
    const [early, late] = [jobOf({ tasks: 400 }), jobOf({ tasks: 1300, workers: 'uniform' })];
    job.push({ tasks: late.tasks.slice(400).concat(early.tasks), votes: early.votes });
    expect(namesIn(job.engine).length).toBeGreaterThan(1);
    job.push({ votes: late.votes.slice(2000), flush: true });
    expect([namesIn(job.engine), earned(job.engine)!.weight]).toEqual([[], 0]);
  });

  it('continue identically after restarts, and a flush changes nothing that is learnt', () => {
    const { tasks, votes } = jobOf({ tasks: 600, through: 'text' });
    const [steady, restarted, flushed] = range(3).map(() => new Job({ window: 350 }));
    for (let from = 0; from < 600; from += 100) {
      // Half of the tasks come a chunk after their votes.
      const own = tasks.filter(
        (_, at) => at - 100 * (1 - (at % 2)) >= from - 100 && at - 100 * (1 - (at % 2)) < from,
      );
      const chunk = { tasks: own, votes: votes.slice(5 * from, 5 * (from + 100)) };
      for (const job of [steady, restarted, flushed]) job.push(chunk);
      restarted.restart();
      flushed.push({ flush: true });
    }
    expect(earned(steady.engine)).toMatchObject({ weight: 1 });
    expect(answersOf(restarted.engine)).toEqual(answersOf(steady.engine));
    expect(restarted.state()).toEqual(steady.state());
    expect(flushed.losses).toEqual(steady.losses);
  });
});
