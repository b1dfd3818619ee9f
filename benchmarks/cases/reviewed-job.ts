// Simulated jobs in which workers review an answer that they are shown.
import { Aggregator } from '../../src/engine/aggregator.js';
import { AnswerCrowd } from '../../src/evaluation/simulation/answer-crowd.js';
import type { OtherAnswer } from '../../src/evaluation/answers/trials.js';
import type { Chunk, Vote } from '../../src/messages/chunk.js';
import type { LabelRecord, WorkerRecord } from '../../src/messages/records.js';
import { Random } from '../../src/model/random.js';

export interface ReviewPlan {
  tasks: number;
  classes: number;
  /** What the first reviewer is shown: an author's vote, or the word of a model that does or does not also vote. */
  first: 'author' | 'model' | 'voting model';
  /** Of the authors or the model. */
  accuracy: number;
  /** Whether each reviewer is shown the answer of the one before, and not the first. */
  isChain?: boolean;
  /** On each task: reviewers, and further voters who are shown nothing. */
  reviewers: number;
  unprompted?: number;
  /** How often each reviewer accepts without looking. They take these in turn. */
  blind: number[];
  /** The share of tasks on which everyone is much worse. */
  hard?: number;
}

export interface ReviewedJob {
  votes: Vote[];
  truth: Map<string, string>;
  /** By reviewer. */
  blind: Map<string, number>;
}

const CROWD = { authors: 10, reviewers: 24, unprompted: 10 };

export function reviewedJob(plan: ReviewPlan, seed: number): ReviewedJob {
  const random = new Random(seed);
  const team = (prefix: string, size: number, accuracy: number): { id: string; accuracy: number }[] =>
    Array.from({ length: size }, (_, at) => ({
      id: prefix + at,
      accuracy: accuracy + 0.2 * (random.next() - 0.5),
    }));
  const authors = team('author', CROWD.authors, plan.accuracy);
  const reviewers = team('reviewer', CROWD.reviewers, 0.85);
  const others = team('other', CROWD.unprompted, 0.75);
  const blind = new Map(reviewers.map(({ id }, at) => [id, plan.blind[at % plan.blind.length]]));
  const job: ReviewedJob = { votes: [], truth: new Map(), blind };
  for (let index = 0; index < plan.tasks; index++) {
    const [task, truth] = [`t${index}`, random.below(plan.classes)];
    const { hard = 0 } = plan;
    const errors = random.next() < hard ? 2.5 : (1 - 2.5 * hard) / (1 - hard);
    const answer = (accuracy: number): string =>
      `c${random.next() > errors * (1 - accuracy) ? truth : (truth + 1 + random.below(plan.classes - 1)) % plan.classes}`;
    job.truth.set(task, `c${truth}`);
    const author =
      plan.first === 'author'
        ? authors[random.below(authors.length)]
        : { id: 'model', accuracy: plan.accuracy };
    let shown = answer(author.accuracy);
    if (plan.first !== 'model') job.votes.push({ task, worker: author.id, label: shown });
    random.shuffle(reviewers);
    for (const { id, accuracy } of reviewers.slice(0, plan.reviewers)) {
      const label = random.next() < blind.get(id)! ? shown : answer(accuracy);
      job.votes.push({ task, worker: id, label, shown });
      if (plan.isChain) shown = label;
    }
    random.shuffle(others);
    for (const { id, accuracy } of others.slice(0, plan.unprompted ?? 0))
      job.votes.push({ task, worker: id, label: answer(accuracy) });
  }
  return job;
}

export function withoutShown(votes: readonly Vote[]): Vote[] {
  return votes.map((vote) => ({ ...vote, shown: undefined }));
}

export interface ReviewScores {
  accuracy: number;
  /** The mean confidence less the accuracy, and the expected calibration error over ten bins. */
  overconfidence: number;
  calibration: number;
  /** Shares of all tasks. */
  settled: number;
  wronglySettled: number;
  workers: WorkerRecord[];
  /** For each of those, the reported accuracy less their share of right answers. */
  errors: number[];
  /** Alerts of copying. */
  rings: number;
}

export function scoreReviews(
  { truth }: ReviewedJob,
  votes: Vote[],
  model: 'bila' | 'majority' = 'bila',
): ReviewScores {
  const engine = new Aggregator({ settings: { model } });
  for (let from = 0; from < votes.length; from += 500)
    engine.push({ project: 'default', votes: votes.slice(from, from + 500) });
  engine.push({ project: 'default', flush: true });
  const labels = [...engine.labels()];
  const isRight = ({ task, label }: { task: string; label?: string }): number =>
    Number(truth.get(task) === label);
  const share = (of: (label: LabelRecord) => number): number =>
    labels.reduce((sum, label) => sum + of(label), 0) / labels.length;
  const bins = new Array<number>(11).fill(0);
  for (const label of labels)
    bins[Math.floor(10 * Math.min(label.confidence, 0.99))] += label.confidence - isRight(label);
  const workers = [...engine.workers()];
  return {
    accuracy: share(isRight),
    overconfidence: share((label) => label.confidence - isRight(label)),
    calibration: bins.reduce((sum, gap) => sum + Math.abs(gap), 0) / labels.length,
    settled: share(({ status }) => Number(status === 'settled')),
    wronglySettled: share((label) => Number(label.status === 'settled' && !isRight(label))),
    workers,
    errors: workers.map(({ worker, accuracy }) => {
      const own = votes.filter((vote) => vote.worker === worker);
      return accuracy - own.reduce((sum, vote) => sum + isRight(vote), 0) / own.length;
    }),
    rings: engine.totals().alerts.correlated,
  };
}

/** For any other kind: `w1` to `w4` are authors, and of their reviewers `w5` to `w8` look and `w9` to `w12` do not. */
export function reviewedAnswers(
  answer: OtherAnswer,
  tasks: number,
  seed: number,
): { crowd: AnswerCrowd; chunks: Chunk[] } {
  const crowd = new AnswerCrowd({ answer, tasks, workers: 12, votesPerTask: 1, seed });
  const random = new Random(seed);
  const reviewers = [4, 5, 6, 7, 8, 9, 10, 11];
  const votes = Array.from({ length: tasks }, (_, index) => {
    const first = crowd.vote(index, random.below(4));
    const { task, worker, ...shown } = first;
    random.shuffle(reviewers);
    const reviews = reviewers
      .slice(0, 4)
      .map((at) => (at < 8 ? crowd.vote(index, at) : { ...first, worker: `w${at + 1}` }));
    return [{ task, worker, ...shown }, ...reviews.map((vote) => ({ ...vote, shown }))];
  }).flat();
  const [{ project, settings, classes }] = crowd.chunks();
  const contents = Array.from({ length: tasks }, (_, index) => crowd.content(index) ?? []).flat();
  return {
    crowd,
    chunks: [
      { project, settings, classes, tasks: contents, votes },
      { project, flush: true },
    ],
  };
}
