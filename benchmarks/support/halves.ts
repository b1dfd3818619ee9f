import { basename } from 'node:path';
import { readDataset, type Dataset } from '../../test/support/datasets.js';
import { HALVES } from '../cases/known-answers.js';
import { progress } from './report.js';
import { suite } from './suites.js';

export interface Measured<T> {
  name: string;
  half: string;
  found: T;
}

/** Measures each real set of both halves that `isWanted`. A quick run takes a few small ones. */
export async function onEachSet<T>(
  measure: (set: Dataset) => T | Promise<T>,
  isWanted: (set: Dataset) => boolean = () => true,
): Promise<Measured<T>[]> {
  const present = new Set([...suite('standard'), ...suite('extra')].map(({ name }) => name));
  const measured: Measured<T>[] = [];
  for (const [half, paths] of Object.entries(HALVES)) {
    for (const path of paths.filter((path) => present.has(basename(path)))) {
      const set = readDataset(path);
      if (!isWanted(set)) continue;
      progress(path);
      measured.push({ name: basename(path), half, found: await measure(set) });
    }
  }
  return measured;
}
