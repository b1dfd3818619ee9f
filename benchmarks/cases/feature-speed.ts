import { readDataset, type DatasetFiles } from '../../dist/evaluation/dataset.js';
import { cpuSeconds } from '../support/cpu.js';
import { run, scoresOf } from './feature-scores.js';

/** CPU time to read a set's files, and for the engine to label it. */
export async function timeEngine(
  files: DatasetFiles,
): Promise<{ readSeconds: number; seconds: number; accuracy: number }> {
  const start = cpuSeconds();
  const { name, ballots, truth } = await readDataset(files);
  const set = { name, votes: ballots.votes, tasks: ballots.tasks!, truth };
  const read = cpuSeconds();
  const engine = run(set);
  return {
    readSeconds: read - start,
    seconds: cpuSeconds() - read,
    accuracy: scoresOf(engine, set).accuracy,
  };
}
