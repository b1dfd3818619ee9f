import type { Fields } from '../checks/field.js';
import { hashOf } from '../reading/column-builder.js';
import type { FileReport } from '../files/file-report.js';
import { detached } from '../../columns/columns.js';
import type { OtherKind } from '../files/options.js';

/** So many votes are read and checked before any is passed on. */
export const HEAD_VOTES = 5000;
const MOST_SAMPLED = HEAD_VOTES;
const MOST_OF_ONE_PAIR = 50;
const LONGEST_KEPT = 48;

/** A vote as it was read, before any check. An empty field was missing. */
export interface Seen {
  file: FileReport;
  project: string;
  task: string;
  worker: string;
  label: string;
  /** The cells of its row that were not used, by column. A long one is cut short, and still differs from others. */
  others: Others;
}

export type Others = ReadonlyMap<string, string>;
const NO_OTHERS: Others = new Map();

/** Answers to one question that were not taken as votes. */
export interface Tally {
  file: FileReport;
  /** The question, if each of an export's has a project. */
  question?: string;
  votes: number;
  faults: Map<string, number>;
  otherKinds: Map<OtherKind, number>;
  /** By name, answers that no kind takes. */
  unread: Map<string, number>;
}

/** A bounded record of how some files of votes were read, from which a reading is judged. */
export class Evidence {
  /** The first votes. */
  readonly head: Seen[] = [];
  readonly tallies: Tally[] = [];
  /** Whether a chunk in the input has set the classes or the kind of answer. */
  isDeclared = false;
  /** All the votes of some workers on some tasks, from anywhere in the input. */
  readonly #pairs = new Map<string, { hash: number; votes: Seen[] }>();
  /** A pair is kept if its hash has none of these bits. */
  #mask = 0;
  #sampled = 0;

  get isHeadFull(): boolean {
    return this.head.length >= HEAD_VOTES;
  }

  /** For each sampled worker and task, the votes in their order. */
  get pairs(): Seen[][] {
    return Array.from(this.#pairs.values(), ({ votes }) => votes);
  }

  /** Whether the votes of a task and a worker with these hashes are kept. */
  samples(task: number, worker: number): boolean {
    return (pairHash(task, worker) & this.#mask) === 0;
  }

  /** `othersOf` is undefined if the row has nothing else that could explain a repeat. */
  add(file: FileReport, project: string, vote: Fields, othersOf: (() => Others) | undefined): void {
    const isHead = !this.isHeadFull;
    if (!isHead && !othersOf) return;
    const task = textOf(vote.task);
    const worker = textOf(vote.worker);
    const hash = pairHash(hashOf(task), hashOf(worker));
    const isSampled = (hash & this.#mask) === 0;
    if (!isHead && !isSampled) return;
    const seen = {
      file,
      project,
      task,
      worker,
      label: textOf(vote.label),
      others: othersOf?.() ?? NO_OTHERS,
    };
    if (isHead) this.head.push(seen);
    if (isSampled && task && worker && seen.label) this.#sample(seen, hash);
  }

  /** The engine had no room for a vote of `file`. */
  reject(file: FileReport, reason: string): void {
    const tally = this.tallies.find((tally) => tally.file === file);
    if (!tally || tally.question !== undefined) return;
    tally.votes--;
    countIn(tally.faults, reason);
  }

  #sample(seen: Seen, hash: number): void {
    const key = `${seen.project}\0${seen.task}\0${seen.worker}`;
    const pair = this.#pairs.get(key) ?? { hash, votes: [] };
    if (pair.votes.length >= MOST_OF_ONE_PAIR) return;
    if (pair.votes.push(seen) === 1) this.#pairs.set(key, pair);
    if (++this.#sampled <= MOST_SAMPLED) return;
    this.#mask = 2 * this.#mask + 1;
    for (const [key, { hash, votes }] of this.#pairs) {
      if ((hash & this.#mask) !== 0 && this.#pairs.delete(key)) this.#sampled -= votes.length;
    }
  }
}

/** A cell as `Others` keeps it. */
export function briefly(value: unknown): string {
  const text = textOf(value).trim();
  return detached(text.length > LONGEST_KEPT ? `${text.slice(0, LONGEST_KEPT)}…${hashOf(text)}` : text);
}

/** Past a few keys, new ones are counted under the last. */
export function countIn<Key>(counts: Map<Key, number>, key: Key): void {
  const kept = counts.has(key) || counts.size < 20 ? key : [...counts.keys()][counts.size - 1];
  counts.set(kept, (counts.get(kept) ?? 0) + 1);
}

/** The names of the unused columns of some votes. */
export function otherNames(votes: readonly Seen[]): string[] {
  const names = new Set<string>();
  for (const others of new Set(votes.map(({ others }) => others)))
    for (const name of others.keys()) names.add(name);
  return [...names];
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : value == null ? '' : JSON.stringify(value);
}

function pairHash(task: number, worker: number): number {
  const hash = Math.imul(task ^ (task >>> 15), 0x5bd1e995) + worker;
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 10;
}
