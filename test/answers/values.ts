// What the tests of numbers, ordered classes and texts share.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect } from 'vitest';
import type { WorkerModel } from '../../src/answers/parts/pooled-learning.js';
import { datasetPath } from '../support/datasets.js';

/** The rows of a real set's file, without its header. */
export function tableIn(...path: string[]): string[][] {
  return Papa.parse<string[]>(readFileSync(datasetPath(...path), 'utf8'), {
    skipEmptyLines: true,
  }).data.slice(1);
}

/** Holds a loss's own gradient against central differences. */
export function expectGradient(loss: WorkerModel['loss'], terms: number[], statistics: number[]): void {
  const at = (term: number, step: number, gradient = new Float64Array(terms.length)): number =>
    loss(
      Float64Array.from(terms, (value, other) => value + (other === term ? step : 0)),
      Float64Array.from(statistics),
      gradient,
    );
  const gradient = new Float64Array(terms.length);
  at(0, 0, gradient);
  expect([...gradient]).toEqual(
    terms.map((_, term) => expect.closeTo((at(term, 1e-5) - at(term, -1e-5)) / 2e-5, 4)),
  );
}
