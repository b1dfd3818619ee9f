// Floors for the learners on real crowds, with no gold.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import { accuracyOf, datasetPath, readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';
import { shuffled } from '../engine/support.js';

function tasksOf(name: string) {
  const text = readFileSync(datasetPath(name, 'tasks.csv'), 'utf8');
  const { data } = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true });
  return data.map(({ task, text, ...rest }) =>
    text ? { task, text } : { task, features: Object.values(rest).map(Number) },
  );
}

describe.skipIf(lacks('datasets'))('features on real crowds', () => {
  test('with one vote a task, texts that are dealt out at random change no label', () => {
    const name = 'features/medical_cause';
    const votes = [
      ...new Map(
        shuffled(readDataset(name).votes, 1)
          .reverse()
          .map((vote) => [vote.task, vote]),
      ).values(),
    ];
    const tasks = tasksOf(name);
    const engine = new Aggregator({ quiet: true });
    const dealt = shuffled(tasks, 1).map((content, at) => ({ ...content, task: tasks[at].task }));
    engine.push({ project: 'default', tasks: dealt, votes, flush: true });
    expect(votes.filter(({ task, label }) => engine.label(task)!.label !== label)).toEqual([]);
  });

  test.each([
    { name: 'features/music', most: Infinity, gain: 0.015 },
    { name: 'features/music', most: 1, gain: 0.1 },
    { name: 'features/weather', most: 2, gain: 0.025 },
    { name: 'features/youtube_rules', most: Infinity, gain: 0.03 },
  ])('$name with up to $most votes a task gains $gain', ({ name, most, gain }) => {
    const { votes: all, truth } = readDataset(name);
    const counts = new Map<string, number>();
    const votes = shuffled(all, 1).filter(
      ({ task }) => counts.set(task, (counts.get(task) ?? 0) + 1).get(task)! <= most,
    );
    const voted = new Map([...truth].filter(([task]) => counts.has(task)));
    const [plain, informed] = [[], tasksOf(name)].map((tasks) => {
      const engine = new Aggregator({ quiet: true });
      engine.push({ project: 'default', tasks, votes, flush: true });
      return accuracyOf(new Map([...engine.labels()].map(({ task, label }) => [task, label])), voted);
    });
    expect(informed - plain).toBeGreaterThanOrEqual(gain);
  });
});
