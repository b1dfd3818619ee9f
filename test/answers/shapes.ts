// What the tests of boxes and of masks share.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { Trial } from '../../src/evaluation/answers/trial.js';
import { Aggregator } from '../../src/library.js';
import type { AnswerFields } from '../../src/messages/answers.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import { range } from '../engine/support.js';
import { datasetPath } from '../support/datasets.js';
import { expectGradient as expectGradientAt } from './values.js';

export type Draw = (truth: AnswerFields, random: Random) => AnswerFields;

export interface Crowd {
  votes: Vote[];
  truths: Map<string, AnswerFields>;
}

export function run(settings: SettingsInput, votes: Vote[]): Aggregator {
  const aggregator = new Aggregator({ settings });
  expect(aggregator.push({ votes, flush: true }).rejected).toEqual([]);
  return aggregator;
}

/** Worker a votes on t alone. Then t and u get `gold`, and v gets `empty`. */
export function withGold(
  settings: SettingsInput,
  vote: AnswerFields,
  gold: AnswerFields,
  empty: AnswerFields,
): Aggregator {
  const aggregator = run(settings, [{ task: 't', worker: 'a', ...vote }]);
  const known = Object.entries({ t: gold, u: gold, v: empty });
  aggregator.push({ gold: known.map(([task, fields]) => ({ task, ...fields })), flush: true });
  return aggregator;
}

/** Every worker answers every task. */
export function crowdOf(
  tasks: number,
  truthOf: (random: Random) => AnswerFields,
  workers: Record<string, Draw>,
): Crowd {
  const random = new Random(5);
  const truths = new Map(range(tasks).map((task) => [`t${task}`, truthOf(random)]));
  const votes = [...truths].flatMap(([task, truth]) =>
    Object.entries(workers).map(([worker, draw]) => ({ task, worker, ...draw(truth, random) })),
  );
  return { votes, truths };
}

export function soundWorkers(trial: Trial, count: number, skill = 0.85): Record<string, Draw> {
  return Object.fromEntries(range(count).map((at) => [`w${at}`, trial.worker(skill, new Random(at))]));
}

export function scoreOf(trial: Trial, aggregator: Aggregator, { truths }: Crowd): number {
  return trial.measures[0].of([...truths].map(([task, truth]) => ({ truth, found: aggregator.label(task) })));
}

export function baselineOf(trial: Trial, { votes, truths }: Crowd): number {
  const [plain] = Object.values(trial.baselines);
  return trial.measures[0].of(
    [...truths].map(([task, truth]) => ({ truth, found: plain(votes.filter((vote) => vote.task === task)) })),
  );
}

export function alertsOf(aggregator: Aggregator): string[] {
  return [...aggregator.alerts()].map(({ kind, workers }) => `${kind} ${workers.join()}`).sort();
}

/** The real sets of shapes have no quoted fields. */
export function rowsOf(set: string, file: string): string[][] {
  const lines = readFileSync(datasetPath(set, file), 'utf8').trim().split(/\r?\n/);
  return lines.slice(1).map((line) => line.split(','));
}

/** At terms near their starts, and with random statistics. */
export function expectGradient(
  loss: Parameters<typeof expectGradientAt>[0],
  starts: number[],
  statistics: number,
): void {
  const random = new Random(2);
  const terms = starts.map((start) => start + 0.5 * random.normal());
  expectGradientAt(
    loss,
    terms,
    range(statistics).map(() => 0.1 + 3 * random.next()),
  );
}
