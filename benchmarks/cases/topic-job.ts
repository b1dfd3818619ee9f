// The test of skill by topic in Chen, Fu and others (2022): each worker is good at one topic, which only the tasks' content tells.
import { Aggregator } from '../../src/engine/aggregator.js';
import type { TaskItem, Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';

export interface TopicPlan {
  tasks: number;
  topics: number;
  /** What the engine is told of a task. With `classes`, its vector tells its class and no topic. */
  through: 'segment' | 'vector' | 'text' | 'classes' | 'vector and classes';
  /** Workers are good at one topic; or equally good at all; or good at one class. */
  workers: 'specialists' | 'uniform' | 'biased';
  /** How many they are, if not thirty. */
  crowd?: number;
  /** Whether the tasks come topic by topic. */
  isSorted?: boolean;
}

export interface TopicJob {
  tasks: TaskItem[];
  votes: Vote[];
  truth: Map<string, string>;
}

const [CLASSES, WORKERS, VOTES] = [3, 30, 5];
const ACCURACY = { own: 0.92, other: 0.5, uniform: 0.64 };
const DIMENSIONS = 32;
/** A text has so many words, of which this share is of its topic. */
const TEXT = { words: 14, topical: 0.35, ofTopic: 60, common: 600 };
export const TOPICS = ['sport', 'money', 'health', 'travel', 'music', 'law', 'food', 'space'];

export function topicJob(
  { tasks, topics, through, workers, crowd: size = WORKERS, isSorted }: TopicPlan,
  seed: number,
): TopicJob {
  const [random, ofContent] = [new Random(seed), new Random(~seed)];
  const centre = (): number[] => Array.from({ length: DIMENSIONS }, () => 0.6 * ofContent.normal());
  const [ofTopics, ofClasses] = [topics, CLASSES].map((length) => Array.from({ length }, centre));
  const zipf = (size: number): number => Math.floor(size ** ofContent.next());
  const contentOf = (topic: number, truth: number): Omit<TaskItem, 'task'> => {
    if (through === 'segment') return { segment: TOPICS[topic] };
    const word = (): string =>
      ofContent.next() < TEXT.topical ? TOPICS[topic] + zipf(TEXT.ofTopic) : `word${zipf(TEXT.common)}`;
    if (through === 'text') return { text: Array.from({ length: TEXT.words }, word).join(' ') };
    const [byTopic, byClass] = [Number(through !== 'classes'), Number(through !== 'vector')];
    return {
      features: ofTopics[topic].map(
        (mean, at) => byTopic * mean + byClass * ofClasses[truth][at] + ofContent.normal(),
      ),
    };
  };
  const crowd = Array.from({ length: size }, (_, worker) => worker);
  const job: TopicJob = { tasks: [], votes: [], truth: new Map() };
  for (let index = 0; index < tasks; index++) {
    const task = `t${index}`;
    const topic = isSorted ? Math.floor((index * topics) / tasks) : random.below(topics);
    const truth = random.below(CLASSES);
    job.truth.set(task, `c${truth}`);
    job.tasks.push({ task, ...contentOf(topic, truth) });
    random.shuffle(crowd);
    for (const worker of crowd.slice(0, VOTES)) {
      const isOwn = workers === 'biased' ? worker % CLASSES === truth : worker % topics === topic;
      const accuracy = workers === 'uniform' ? ACCURACY.uniform : isOwn ? ACCURACY.own : ACCURACY.other;
      const answer = random.next() < accuracy ? truth : (truth + 1 + random.below(CLASSES - 1)) % CLASSES;
      job.votes.push({ task, worker: `w${worker}`, label: `c${answer}` });
    }
  }
  return job;
}

/** Each task comes just before its votes; or all come first, or last, or never. */
export type Arrival = 'along' | 'first' | 'last' | 'never';

export function runTopics(
  { tasks, votes }: TopicJob,
  arrival: Arrival,
  model: 'bila' | 'majority' = 'bila',
): Aggregator {
  const engine = new Aggregator({ quiet: true, settings: { model } });
  const project = 'default';
  if (arrival === 'first') engine.push({ project, tasks });
  for (let from = 0; from < tasks.length; from += 100) {
    const along = arrival === 'along' ? tasks.slice(from, from + 100) : [];
    engine.push({ project, tasks: along, votes: votes.slice(VOTES * from, VOTES * (from + 100)) });
  }
  engine.push({ project, tasks: arrival === 'last' ? tasks : [], flush: true });
  return engine;
}

/** Of the crowd's own labels, which no learner has moved. */
export function crowdAccuracy(engine: Aggregator, { truth }: Pick<TopicJob, 'truth'>): number {
  const right = [...engine.labels()].filter(
    ({ task, label, crowd }) => (crowd?.label ?? label) === truth.get(task),
  );
  return right.length / truth.size;
}
