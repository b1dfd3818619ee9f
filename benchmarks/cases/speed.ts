// Each case takes the dist/ of a build, and uses only its public library.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Crowd } from '../../dist/evaluation/simulation/crowd.js';
import type { CrowdPlan } from '../../dist/evaluation/simulation/crowd.js';
import { batches } from '../../dist/evaluation/order.js';
import { mean } from '../../dist/evaluation/scores.js';
import type { VoteInput } from '../../dist/index.js';
import { cpuSeconds } from '../support/cpu.js';

/** A data set as JSON, so that neither build's reader has run, and warmed its code, before the clock starts. */
export interface SavedSet {
  votes: VoteInput[];
  truth: [task: string, label: string][];
}

const CHUNK_VOTES = 5000;

function libraryOf(dist: string): Promise<typeof import('../../dist/index.js')> {
  return import(pathToFileURL(join(dist, 'index.js')).href);
}

/** From votes in memory to a list of all labels. Checking the input is on the clock. */
export async function library(dist: string, paths: string[]): Promise<{ seconds: number; accuracy: number }> {
  const { Aggregator } = await libraryOf(dist);
  let seconds = 0;
  const accuracies: number[] = [];
  for (const path of paths) {
    const { votes, truth } = JSON.parse(readFileSync(path, 'utf8')) as SavedSet;
    const chunks = [...batches(votes, CHUNK_VOTES)];
    const start = cpuSeconds();
    const aggregator = new Aggregator();
    for (const chunk of chunks) aggregator.push({ votes: chunk });
    aggregator.flush();
    const labels = [...aggregator.labels()];
    seconds += cpuSeconds() - start;
    const byTask = new Map(labels.map(({ task, label }) => [task, label]));
    accuracies.push(mean(truth.map(([task, label]) => Number(byTask.get(task) === label))));
  }
  return { seconds, accuracy: mean(accuracies) };
}

/** The CPU seconds of each push of one stream. */
export async function pushes(dist: string, plan: CrowdPlan, size: number): Promise<number[]> {
  const { Aggregator } = await libraryOf(dist);
  const aggregator = new Aggregator();
  return Array.from(batches(new Crowd(plan).votes(), size), (votes) => {
    const start = cpuSeconds();
    const { accepted } = aggregator.push({ votes });
    if (accepted !== votes.length)
      throw new Error(`Only ${accepted} of ${votes.length} votes were accepted.`);
    return cpuSeconds() - start;
  });
}
