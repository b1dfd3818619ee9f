import type { Plant } from '../../dist/evaluation/simulation/plant.js';
import { replay } from '../../dist/evaluation/replay.js';
import { AnswerCrowd } from '../../dist/evaluation/simulation/answer-crowd.js';
import type { AnswerSet } from '../../dist/evaluation/answer-set.js';
import { compareAnswers, type AnswerComparison } from '../../dist/evaluation/answer-comparison.js';
import type { OtherAnswer } from '../../dist/evaluation/answers/trials.js';
import type { AlertKind } from '../../dist/messages/records.js';

export interface Crowds {
  /** By seed. */
  honest: AnswerComparison['results'][];
  /** By what was planted, over all seeds. */
  named: Partial<Record<string, [named: number, planted: number]>>;
}

/** A judge whose `bias` is this far from 0, on the right side of it, counts as named. */
const LEANING = 0.15;
const BAD_NEWS: AlertKind[] = ['spammer', 'swapped', 'degraded', 'correlated'];

export async function tryCrowds(answer: OtherAnswer, tasks: number, seeds: number[]): Promise<Crowds> {
  const { honest, named }: Crowds = { honest: [], named: {} };
  for (const seed of seeds) {
    const plan = { answer, tasks, votesPerTask: 5, seed };
    const set = setOf(new AnswerCrowd({ ...plan, workers: 30 }));
    honest.push((await compareAnswers(set, { order: 'file', seed, settings: {}, backend: 'auto' })).results);

    const crowd = new AnswerCrowd({ ...plan, votesPerTask: 7, workers: plantsOf(answer, tasks) });
    const { engine } = replay(setOf(crowd).ballots, { settings: { answer, seed } });
    const alerts = [...engine.alerts()];
    for (const { worker, kind, answer: side } of crowd.workers) {
      const telling = kind === 'ring' ? ['correlated'] : BAD_NEWS;
      const isNamed =
        kind === 'sided'
          ? (side === 'left' ? 1 : -1) * (engine.worker(worker)!.bias ?? 0) > LEANING
          : alerts.some((alert) => telling.includes(alert.kind) && alert.workers.includes(worker));
      const tally = (named[kind] ??= [0, 0]);
      tally[0] += Number(isNamed);
      tally[1] += 1;
    }
  }
  return { honest, named };
}

function plantsOf(answer: OtherAnswer, tasks: number): Plant[] {
  const own: Plant[] =
    answer === 'pair'
      ? [{ kind: 'sided', count: 2 }]
      : answer === 'ordinal' || answer === 'number'
        ? []
        : [{ kind: 'lazy', count: 1 }];
  return [
    { kind: 'honest', count: 24 },
    { kind: 'random', count: 2 },
    { kind: 'one-answer', count: 1 },
    { kind: 'turning', count: 2, from: tasks / 2 },
    { kind: 'ring', count: 3 },
    ...own,
  ];
}

function setOf(crowd: AnswerCrowd): AnswerSet {
  const chunks = [...crowd.chunks()];
  const ballots = {
    declarations: { classes: chunks[0].classes },
    tasks: chunks.flatMap(({ tasks = [] }) => tasks),
    votes: chunks.flatMap(({ votes = [] }) => votes),
  };
  const truth = new Map(Array.from(crowd.truth(), ({ task, ...fields }) => [task, fields]));
  return { name: crowd.answer, answer: crowd.answer, ballots, truth, notes: [] };
}
