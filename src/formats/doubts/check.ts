import type { ReadOptions } from '../files/options.js';
import { doubtClasses } from './classes.js';
import type { Doubt } from './doubt.js';
import type { Evidence } from './evidence.js';
import { doubtLabelColumn, doubtTaskColumn, doubtWorkerNames } from './columns.js';
import { doubtFiles } from './files.js';
import { doubtKind } from './kinds.js';
import { doubtGaps, doubtLosses } from './losses.js';
import { doubtRepeats } from './repeats.js';

export type Check = (evidence: Evidence, options: ReadOptions, isWhole: boolean) => Doubt | undefined;

/** A cause comes before its effects: free text, say, also drops rows. */
const CHECKS: Check[] = [
  doubtGaps,
  doubtKind,
  doubtClasses,
  doubtLosses,
  doubtTaskColumn,
  doubtFiles,
  doubtRepeats,
  doubtLabelColumn,
  doubtWorkerNames,
];

/** Throws if the reading so far is doubtful, whatever its layout. `isWhole` says that the input has ended. */
export function checkReading(evidence: Evidence, options: ReadOptions, isWhole: boolean): void {
  for (const check of CHECKS) {
    const doubt = check(evidence, options, isWhole);
    // --as-is accepts what would stop a run. What is settled without asking still is.
    if (doubt && (!options.asIs || doubt.advice.some(({ isSure }) => isSure))) throw doubt;
  }
}
