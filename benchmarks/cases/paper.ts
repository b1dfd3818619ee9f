import { Aggregator } from '../../dist/engine/aggregator.js';
import type { StepCause } from '../../dist/engine/steps/pass.js';
import { RETRAINING } from '../../dist/engine/steps/train.js';
import { DEFAULT_PROJECT } from '../../dist/messages/chunk.js';
import type { Vote } from '../../dist/messages/chunk.js';
import type { Settings } from '../../dist/messages/settings.js';
import { readDataset } from '../../dist/evaluation/dataset.js';
import type { Dataset, DatasetFiles } from '../../dist/evaluation/dataset.js';
import { casesOf } from '../../dist/evaluation/evaluate.js';
import { majorityAccuracy } from '../../dist/evaluation/majority.js';
import { replay } from '../../dist/evaluation/replay.js';
import { accuracyOf, mean } from '../../dist/evaluation/scores.js';
import { chooseBackend } from '../../dist/model/backend.js';
import type { Backend } from '../../dist/model/backend.js';
import { bimodalCrowd } from './bimodal-crowd.js';
import type { BimodalPlan } from './bimodal-crowd.js';
import { useRival } from './optimizers.js';
import type { Rival } from './optimizers.js';

type Data = Pick<Dataset, 'ballots' | 'truth'>;

export interface Run {
  model: Settings['model'];
  seed?: number;
  initialTasks: number;
  chunkTasks: number;
  epochs?: number;
}

export interface Result {
  /** Of the labels as they stood right after their own chunk, which is how the paper scores them. */
  error: number;
  /** The mean over the chunks of the loss in their last epoch. */
  loss: number;
  /** For the paper's models: the chunks after which the engine had them trained anew, which the paper never does. */
  retrainings: number;
}

function byTask(votes: readonly Vote[]): Vote[][] {
  const tasks = new Map<string, Vote[]>();
  for (const vote of votes) if (tasks.get(vote.task)?.push(vote) === undefined) tasks.set(vote.task, [vote]);
  return [...tasks.values()];
}

/**
 * Algorithm 1 trains on each chunk once. Only one retraining may follow: a round of steps after a ring is found, or two
 * rounds from a core of workers. Says whether one did.
 */
function checkSteps(steps: StepCause[], from: number): boolean {
  const [schedule, retraining, challenge] = (['schedule', 'retraining', 'challenge'] as const).map(
    (cause) => steps.filter((step) => step === cause).length,
  );
  if (schedule !== 1 || challenge !== 0 || ![0, 1, 2].includes(retraining / RETRAINING.batches))
    throw new Error(
      `The chunk at task ${from} took these steps: ${JSON.stringify({ schedule, retraining, challenge })}.`,
    );
  return retraining > 0;
}

/** Algorithm 1: an initial set, then chunks of whole tasks, each labelled before the next comes. */
function online({ ballots, truth }: Data, { model, seed, ...training }: Run): Result {
  const losses: number[] = [];
  const steps: StepCause[] = [];
  const engine = new Aggregator({
    settings: { model, seed, training },
    watchStep: (cause) => (loss) => {
      steps.push(cause);
      if (cause === 'schedule') losses.push(loss);
    },
  });
  const tasks = byTask(ballots.votes);
  const isChunked = model === 'bila-cm' || model === 'bila-wa';
  let [wrong, scored, retrainings] = [0, 0, 0];
  for (let from = 0, to = training.initialTasks; from < tasks.length; from = to, to += training.chunkTasks) {
    const chunk = tasks.slice(from, to);
    const votes = chunk.flat();
    // A chunk trains when the task after it begins. An abstention begins one, and tells the model nothing.
    for (let next = from + chunk.length; isChunked && next <= to; next++) {
      const [{ task, worker }] = tasks[next] ?? [{ task: `after ${next}`, worker: votes[0].worker }];
      votes.push({ task, worker, abstain: true });
    }
    engine.push({ project: DEFAULT_PROJECT, ...ballots.declarations, votes });
    if (isChunked && checkSteps(steps.splice(0), from)) retrainings += 1;
    for (const [{ task }] of chunk.filter(([{ task }]) => truth.has(task))) {
      scored += 1;
      wrong += Number(engine.label(task)?.label !== truth.get(task));
    }
  }
  return { error: wrong / scored, loss: mean(losses), retrainings };
}

function majorityError({ ballots, truth }: Data): number {
  return 1 - majorityAccuracy(ballots.votes, (task) => truth.get(task));
}

export async function onReal(
  files: DatasetFiles,
  runs: Run[],
): Promise<{ majority: number; results: Result[] }> {
  await chooseBackend('auto', 'bila-cm');
  const data = await readDataset(files);
  return { majority: majorityError(data), results: runs.map((run) => online(data, run)) };
}

export async function onBimodal(
  plan: BimodalPlan,
  runs: Run[],
): Promise<{ majority: number; least: number; results: Result[] }> {
  await chooseBackend('auto', 'bila-cm');
  const data = bimodalCrowd(plan);
  return {
    majority: majorityError(data),
    least: data.leastError,
    results: runs.map((run) => online(data, run)),
  };
}

/** On the first `tasks` of a set, by the paper's optimizer or by a rival at some multiple of its rates. */
export async function withOptimizer(
  files: DatasetFiles,
  tasks: number,
  runs: Run[],
  rival?: [Rival, rateFactor: number],
): Promise<Result[]> {
  await chooseBackend('auto', 'bila-cm');
  const used = rival && useRival(...rival);
  const { ballots, truth } = await readDataset(files);
  const votes = byTask(ballots.votes).slice(0, tasks).flat();
  const results = runs.map((run) => online({ ballots: { ...ballots, votes }, truth }, run));
  if (used?.moves === 0) throw new Error('Training did not go through the swapped rule.');
  return results;
}

export interface Timing {
  name: string;
  votes: number;
  seconds: number;
  accuracy: number;
}

/** With the defaults, on each set that the model can take. */
export async function timeSets(
  sets: DatasetFiles[],
  model: Run['model'],
  backend: Backend,
): Promise<Timing[]> {
  await chooseBackend(backend, model);
  const timings: Timing[] = [];
  for (const files of sets) {
    const { ballots, truth } = await readDataset(files);
    if (model === 'bila-wa' && new Set(ballots.votes.map(({ label }) => label)).size > 2) continue;
    const { engine, seconds } = replay(ballots, { settings: { model } });
    const accuracy = accuracyOf(casesOf(truth, (task) => engine.label(task)));
    timings.push({ name: files.name, votes: ballots.votes.length, seconds, accuracy });
  }
  return timings;
}
