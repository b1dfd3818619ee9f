import { Aggregator } from '../../src/engine/aggregator.js';
import type { Answer, Chunk, Vote } from '../../src/messages/chunk.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { batches } from '../../src/evaluation/order.js';

/** A measured figure, and the range that it should lie in. Tests assert the range, and benchmarks print the figure. */
export interface Figure {
  what: string;
  value: number;
  least?: number;
  most?: number;
}

export type Trial = () => Figure[];

export function isMet({ value, least = -Infinity, most = Infinity }: Figure): boolean {
  return value >= least && value <= most;
}

/** Folds the votes in chunks of a thousand, after an opening chunk, and flushes. */
export function folded(
  votes: Iterable<Vote>,
  opening: Partial<Chunk> = {},
  settings?: SettingsInput,
): Aggregator {
  const engine = new Aggregator({ settings });
  const { project } = engine;
  engine.push({ project, ...opening });
  for (const part of batches(votes, 1000)) engine.push({ project, votes: part });
  engine.push({ project, flush: true });
  return engine;
}

/** Over the tasks that have a label which is not gold. */
export function accuracyOf(engine: Aggregator, truth: Iterable<Answer>): number {
  return mean(
    [...truth].flatMap(({ task, label }) => {
      const record = engine.label(task);
      return record && record.status !== 'gold' ? [record.label === label] : [];
    }),
  );
}

export function mean(values: (number | boolean)[]): number {
  return values.reduce<number>((sum, value) => sum + Number(value), 0) / values.length;
}

export function seeds(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i + 1);
}

export function figureRows(figures: Figure[]): string[][] {
  const shown = (value: number): string =>
    Number.isInteger(value) ? `${value}` : value.toPrecision(3).replace(/^(-?)0\./, '$1.');
  return figures.map(({ what, value }) => [what, shown(value)]);
}
