import { isFields } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { parseJson } from '../json.js';
import type { Header } from '../layouts/header.js';
import type { Question } from '../layouts/questions.js';
import type { Reading, RowReader } from '../layouts/reading.js';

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
  read: (value: Fields, reading: Reading) => void;
}

/** What a worker answered to one question. Several choices are a list. */
export interface Reply {
  question: Question;
  value: unknown;
}

/** One worker's work on one task. */
export interface Work {
  task: unknown;
  worker: unknown;
  replies: Reply[];
  /** Whether it is an expert's answer that the platform marks as the truth. */
  isGold?: boolean;
  /** The platform's id for this work, by which a later deletion names it. */
  ref?: unknown;
}

export function addWork({ task, worker, replies, isGold, ref }: Work, reading: Reading): void {
  const choices = choicesOf(replies, reading);
  if (choices.length === 0) reading.skip('no answer to the question');
  else if (choices.length > 1) reading.skip('several choices at once, which is no single class');
  else if (isGold) reading.addGold(task, choices[0]);
  else reading.add('votes', { task, worker, label: choices[0], ref });
}

/** What was chosen for the file's question. */
export function choicesOf(replies: Reply[], reading: Reading): unknown[] {
  return replies
    .filter(({ question }) => reading.questions.accepts(question, reading.line))
    .flatMap(({ value }) => value)
    .map((choice) => (typeof choice === 'string' ? choice.trim().normalize() : choice))
    .filter((choice) => choice != null && choice !== '');
}

/** JSON that a platform put inside a string, or undefined if it is not JSON. */
export function innerJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? parseJson(value) : value;
  } catch {
    return undefined;
  }
}

/** The objects of a list, and none if it is no list. */
export function objectsIn(value: unknown): Fields[] {
  return Array.isArray(value) ? value.filter(isFields) : [];
}

export function isScalar(value: unknown): value is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}
