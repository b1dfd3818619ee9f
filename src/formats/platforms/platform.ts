import { isFields } from '../checks/field.js';
import type { Fields } from '../checks/field.js';
import type { Header } from '../layouts/header.js';
import type { Reading } from '../reading/reading.js';
import type { RowReader } from '../layouts/row-reader.js';

/** A platform whose export is a table. */
export interface TablePlatform {
  name: string;
  wrote: (header: Header) => boolean;
  reader: (header: Header, reading: Reading) => RowReader;
}

/** A platform whose export is JSON objects. */
export interface ObjectPlatform {
  name: string;
  wrote: (value: Fields) => boolean;
  /** What its fields are read as. */
  roles: Record<string, string>;
  /** It may give back the object as a flat row, to be read as any other is. */
  read: (value: Fields, reading: Reading) => Fields | void;
}

/** A tool that names no worker is run by each person for themselves. Throws unless files are to be workers. */
export function workerOf(named: unknown, reading: Reading): unknown {
  if (reading.options.filePerWorker) return reading.file.worker;
  if (named != null || reading.report.taken.votes > 0) return named;
  const advice = { options: { filePerWorker: true }, meaning: 'the file is one worker, named after it' };
  throw reading.report.doubt('it does not say who answered', [
    { ...advice, isSure: reading.file.isOneOfSeveral },
  ]);
}

/** The objects of a list, and none if it is no list. */
export function objectsIn(value: unknown): Fields[] {
  return Array.isArray(value) ? value.filter(isFields) : [];
}

export function isScalar(value: unknown): value is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}
