import type { Settings } from '../../dist/messages/settings.js';
import { readDataset } from '../../dist/evaluation/dataset.js';
import type { DatasetFiles } from '../../dist/evaluation/dataset.js';
import { casesOf, evaluate } from '../../dist/evaluation/evaluate.js';
import type { Figures } from '../../dist/evaluation/evaluate.js';
import { arrange } from '../../dist/evaluation/order.js';
import { replay } from '../../dist/evaluation/replay.js';
import { accuracyOf, mean } from '../../dist/evaluation/scores.js';
import type { Case } from '../../dist/evaluation/scores.js';
import { chooseBackend } from '../../dist/model/backend.js';
import { Random } from '../../dist/model/random.js';

const SHUFFLES = [1, 2, 3];

export async function scoreSets(
  sets: DatasetFiles[],
  model: Settings['model'],
): Promise<(Figures & { shuffledAccuracy: number; cases: Case[] })[]> {
  await chooseBackend('auto', model);
  const results = [];
  for (const files of sets) {
    const { ballots, truth } = await readDataset(files);
    const { figures, cases, refused } = evaluate(ballots, truth, { settings: { model }, chunkVotes: 100 });
    if (refused) throw new Error(`${model} refused votes of ${files.name}: ${refused.message}`);
    const shuffled = SHUFFLES.map((seed) => {
      const votes = arrange(ballots.votes, 'shuffled', new Random(seed));
      const { engine } = replay({ ...ballots, votes }, { settings: { model, seed } });
      return accuracyOf(casesOf(truth, (task) => engine.label(task)));
    });
    results.push({ ...figures, shuffledAccuracy: mean(shuffled), cases });
  }
  return results;
}
