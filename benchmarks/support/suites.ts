import { findDatasets } from '../../dist/evaluation/dataset.js';
import type { DatasetFiles } from '../../dist/evaluation/dataset.js';
import { datasetPath } from '../../test/support/datasets.js';
import { unmet } from '../../test/support/needs.js';
import { quick } from './report.js';

export type SuiteName = 'standard' | 'extra';

const QUICK_SETS = ['bluebird', 'dog', 'rte', 'adult17', 'quiz_science', 'music', 'youtube_rules'];

function setsIn(folder: string): DatasetFiles[] {
  for (const reason of unmet(['datasets'])) {
    console.error(reason);
    process.exit(2);
  }
  return findDatasets(datasetPath(folder));
}

/** The real data sets of a suite. A quick run takes a few small ones. */
export function suite(name: SuiteName | 'features'): DatasetFiles[] {
  return setsIn(name).filter((files) => !quick || QUICK_SETS.includes(files.name));
}

/** For example `dataset('standard/rte')`. */
export function dataset(path: string): DatasetFiles {
  return setsIn(path)[0];
}
