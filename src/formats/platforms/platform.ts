import { isFields } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { groupedBy } from '../files/counting.js';
import { listKind } from '../layouts/answers/formats.js';
import type { Header } from '../layouts/header.js';
import type { Question } from '../layouts/questions.js';
import { NO_ANSWER, type Reading, type RowReader } from '../layouts/reading.js';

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
  const answers = answersOf(replies, reading);
  // Separate installs give out the same ids.
  const ownRef = reading.options.filePerWorker ? undefined : ref;
  if (answers.length === 0) reading.skip(NO_ANSWER);
  for (const { question, choices } of answers) {
    const kind = reading.format ? undefined : listKind(choices);
    const label = reading.format ? choices : choices[0];
    if (kind) reading.skipKind(kind, question);
    else if (isGold) reading.addGold(task, label, undefined, question, ownRef);
    else reading.add('votes', { task, worker, label, ref: ownRef }, undefined, question);
  }
}

/** What was chosen for each question that is read and was answered. */
export function answersOf(replies: Reply[], reading: Reading): { question: Question; choices: unknown[] }[] {
  const asked = replies.filter(({ question }) => reading.questions.accepts(question, reading.line));
  return groupedBy(asked, ({ question }) => question.id)
    .map((same) => ({
      question: same[0].question,
      choices: same
        .flatMap(({ value }) => value)
        .map((choice) => (typeof choice === 'string' ? choice.trim().normalize() : choice))
        .filter((choice) => choice != null && choice !== ''),
    }))
    .filter(({ choices }) => choices.length > 0);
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
