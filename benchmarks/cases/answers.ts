import type { Aggregator } from '../../dist/engine/aggregator.js';
import { RANKING_MEASURES } from '../../dist/evaluation/answers/pair.js';
import type { ArrivalOrder } from '../../dist/evaluation/order.js';
import { replay } from '../../dist/evaluation/replay.js';
import { mean } from '../../dist/evaluation/scores.js';
import { standingVotes, type AnswerSet } from '../../dist/evaluation/answer-set.js';
import { tryEngine, type EngineResult } from '../../dist/evaluation/answer-comparison.js';
import { answerOf, measure, measuresOf } from '../../dist/evaluation/answer-scores.js';
import type { Vote } from '../../dist/messages/chunk.js';
import { chooseBackend } from '../../dist/model/backend.js';
import { cpuSeconds } from '../support/cpu.js';
import { readEntry, type Entry } from './answer-sets.js';

export interface Runs {
  /** Of the first pass of a fresh process, from checked votes to a list of all labels. */
  seconds: number;
  /** The same after the other runs, when the code has been compiled. */
  warmSeconds: number;
  file: EngineResult;
  shuffled: EngineResult[];
  byWorker: EngineResult;
  /** Spearman's correlation of the workers' reported accuracy with their true scores, and how many there are. */
  workers: [correlation: number, workers: number];
  /** For ordered classes: the measures when the order is ignored. */
  asClass?: Record<string, number>;
}

/** A worker's true score means little on fewer scored votes. */
const LEAST_SCORED = 10;

export async function runEntry(entry: Entry, shuffles: number[]): Promise<Runs> {
  const set = await readEntry(entry);
  await chooseBackend('auto', 'bila');
  const pass = (): { engine: Aggregator; seconds: number } => {
    const start = cpuSeconds();
    const { engine } = replay(set.ballots, { settings: { answer: set.answer } });
    Array.from(engine.labels());
    return { engine, seconds: cpuSeconds() - start };
  };
  const { engine, seconds } = pass();

  const run = async (order: ArrivalOrder, seed = 1): Promise<EngineResult> => {
    const { result, notes } = await tryEngine(set, { order, seed, settings: {}, backend: 'auto' });
    if (notes.length > 0) throw new Error(`${entry.path}: ${notes[0]}`);
    return result;
  };
  const shuffled: EngineResult[] = [];
  for (const seed of shuffles) shuffled.push(await run('shuffled', seed));
  const unordered = set.answer === 'ordinal' ? replay(set.ballots).engine : undefined;
  return {
    seconds,
    file: await run('file'),
    shuffled,
    byWorker: await run('worker'),
    warmSeconds: pass().seconds,
    workers: rankingOfWorkers(set, engine),
    asClass: unordered && measure(set, (task) => answerOf(unordered.label(task))),
  };
}

function rankingOfWorkers(set: AnswerSet, engine: Aggregator): Runs['workers'] {
  const isScored = ({ task, left, right }: Vote): boolean =>
    set.answer === 'pair'
      ? set.truth.get(left!)?.value !== set.truth.get(right!)?.value
      : set.truth.has(task);
  const byWorker = new Map<string, Vote[]>();
  for (const vote of standingVotes(set.ballots.votes).filter(isScored))
    if (!byWorker.get(vote.worker)?.push(vote)) byWorker.set(vote.worker, [vote]);
  const cases = [...byWorker]
    .filter(([, votes]) => votes.length >= LEAST_SCORED)
    .map(([worker, votes]) => ({
      truth: { value: trueScore(set, votes) },
      found: { value: engine.worker(worker)!.accuracy },
    }));
  return [RANKING_MEASURES[0].of(cases), cases.length];
}

/** The kind's first measure, of one worker's votes. For comparisons: how often they pick the item that is truly better. */
function trueScore({ answer, truth }: AnswerSet, votes: Vote[]): number {
  const scoreOf = (item?: string): number => truth.get(item!)?.value ?? NaN;
  if (answer === 'pair')
    return mean(
      votes.map(({ left, right, winner }) =>
        Number(scoreOf(winner) === Math.max(scoreOf(left), scoreOf(right))),
      ),
    );
  const [first] = measuresOf(answer);
  const score = first.of(votes.map((vote) => ({ truth: truth.get(vote.task)!, found: vote })));
  return first.isHigherBetter ? score : -score;
}
