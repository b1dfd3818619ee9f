// This file never loads tfjs-node, so it also shows that the published models train on tfjs-core alone.
import { describe, expect, test } from 'vitest';
import type { SettingsInput } from '../../../src/messages/settings.js';
import { replay } from '../../../src/evaluation/replay.js';
import { readDataset } from '../../support/datasets.js';
import { lacks } from '../../support/needs.js';

function errorOf(settings: SettingsInput) {
  const { votes, truth } = readDataset('standard/rte');
  const { engine } = replay({ declarations: {}, votes }, { settings });
  return [...truth].filter(([task, label]) => engine.label(task)?.label !== label).length / truth.size;
}

describe.skipIf(lacks('datasets')).each([
  { model: 'bila-cm', most: 0.0775 },
  { model: 'bila-wa', most: 0.085 },
] as const)('$model errs on at most $most of RTE', ({ model, most }) => {
  test.each([1, 2, 3])('with the defaults and seed %i', (seed) => {
    expect(errorOf({ model, seed })).toBeLessThanOrEqual(most);
  });

  test("with the paper's initial set and chunks", () => {
    expect(errorOf({ model, training: { initialTasks: 500, chunkTasks: 25 } })).toBeLessThanOrEqual(most);
  });
});
