import { type Chunk, DEFAULT_PROJECT } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { ChunkList, Rejection } from '../../messages/outcome.js';
import { finish, type Work } from '../../messages/work.js';
import { quote } from '../../messages/wording.js';
import { checkClasses, checkFlag, checkId, checkName, invalid, isFields } from './field.js';
import type { Fields } from './field.js';
import { checkAnswer, checkGold, checkVote, checkWorkerChange } from './item.js';
import { checkSettings } from './settings.js';
import { checkPrediction, checkTask } from './task.js';
import { DecodeError } from '../decode-error.js';
import { intendedWord } from '../misspelling.js';

/** A message after validation. */
export interface CheckedChunk {
  /** What counts. It is undefined when the whole message was refused. */
  chunk: Chunk | undefined;
  /** Indices are those of `source`. */
  rejected: Rejection[];
  /** The value as it came. */
  source: unknown;
  /** The index in `source` of each of the chunk's votes, where they were picked from a list. */
  places?: number[];
}

export interface CheckOptions {
  /** The project of a chunk that names none. */
  project?: string;
  /** The most items in a list. */
  maxItems?: number;
  /** Its writer declared its fields in a schema, so one that is nearly ours is no slip. */
  hasSchema?: boolean;
}

export const ITEM_CHECKS = {
  workers: checkWorkerChange,
  tasks: checkTask,
  gold: checkGold,
  votes: checkVote,
  audits: checkAnswer,
  predictions: checkPrediction,
} satisfies Record<ChunkList, (item: unknown) => unknown>;

export const CHUNK_LISTS = Object.keys(ITEM_CHECKS) as ChunkList[];
/** Checked between two pauses. */
export const ITEMS_A_STEP = 1024;
export const REF_LISTS = ['undoRefs', 'withdraw'] as const;
const CHUNK_FIELDS = ['project', 'delete', 'settings', 'classes', ...CHUNK_LISTS, ...REF_LISTS, 'flush'];
/** A field of the sender's own that is nearly `tasks`, such as `task`, was no slip in release 0.1.0. */
const MISSPELT_FIELDS = CHUNK_FIELDS.filter((field) => field !== 'tasks');

/** The one place where input is validated. It never throws, and a bad item is rejected alone. */
export function checkChunk(source: unknown, options: CheckOptions = {}): CheckedChunk {
  return finish(checkingChunk(source, options));
}

/** `checkChunk`, with pauses. */
export function* checkingChunk(source: unknown, options: CheckOptions = {}): Work<CheckedChunk> {
  try {
    if (!isFields(source)) throw invalid('a chunk must be an object, such as {"votes": [...]}');
    refuseStrayFields(source, options);
    const rejected: Rejection[] = [];
    const chunk: Chunk = {
      project: checkName(source.project ?? options.project ?? DEFAULT_PROJECT, 'project'),
    };
    if (checkFlag(source.delete, 'delete')) chunk.delete = true;
    try {
      if (source.settings != null) chunk.settings = checkSettings(source.settings);
    } catch (error) {
      rejected.push(rejectionOf(error));
    }
    const classes = checkClasses(source.classes, 'classes');
    if (classes) chunk.classes = classes;
    const { maxItems = LIMITS.chunkItems } = options;
    for (const list of CHUNK_LISTS) {
      if (list === 'tasks' && !hasTasks(source)) continue;
      const items = yield* checkItems(listOf(source[list], list, maxItems), list, rejected);
      if (items.length > 0) Object.assign(chunk, { [list]: items });
    }
    for (const list of REF_LISTS) {
      const refs = listOf(source[list], list, maxItems).map((ref) => checkId(ref, 'a ref to withdraw'));
      if (refs.length > 0) chunk[list] = refs;
    }
    if (checkFlag(source.flush, 'flush')) chunk.flush = true;
    return { chunk, rejected, source };
  } catch (error) {
    return { chunk: undefined, rejected: [rejectionOf(error)], source };
  }
}

/**
 * A producer may add metadata of its own. But an unknown field that looks like a slip for a known one, or
 * like votes under another name, would lose them or send them to the wrong project.
 */
function refuseStrayFields(source: Fields, { hasSchema }: CheckOptions): void {
  const strays = Object.keys(source).filter(
    (key) =>
      (key === 'tasks' ? !hasTasks(source) && !isEmpty(source.tasks) : !CHUNK_FIELDS.includes(key)) &&
      source[key] != null,
  );
  if (strays.length === 0) return;
  if (strays.includes('task') && strays.includes('worker')) {
    throw invalid('this is a vote and not a chunk; send it as {"votes": [...]}');
  }
  const isOnlyStrays = CHUNK_FIELDS.every(
    (field) => field === 'project' || source[field] == null || strays.includes(field),
  );
  for (const key of strays) {
    const intended = hasSchema ? undefined : intendedWord(key, MISSPELT_FIELDS);
    if (intended !== undefined) throw invalid(`unknown field ${quote(key)}; did you mean "${intended}"?`);
    const value = source[key];
    if (isOnlyStrays || (Array.isArray(value) && isFields(value[0]) && 'task' in value[0])) {
      throw invalid(`unknown field ${quote(key)}; a chunk has ${CHUNK_FIELDS.join(', ')}`);
    }
  }
}

/** Release 0.1.0 took any `tasks` for the sender's own, as one that lists no tasks still is. */
export function hasTasks({ tasks }: Fields): boolean {
  return Array.isArray(tasks) && tasks.some((item) => isFields(item) && item.task != null);
}

function isEmpty(list: unknown): boolean {
  return Array.isArray(list) && list.length === 0;
}

function listOf(value: unknown, list: string, maxItems: number): unknown[] {
  if (value === undefined || value === null) return [];
  if (!Array.isArray(value)) throw invalid(`${list} must be a list`);
  if (value.length > maxItems) {
    throw new DecodeError(`${list} has more than ${maxItems} items; send several chunks`, 'limit');
  }
  return value;
}

function* checkItems(value: unknown[], list: ChunkList, rejected: Rejection[]): Work<unknown[]> {
  const check = ITEM_CHECKS[list];
  const items = [];
  for (let index = 0; index < value.length; index++) {
    if (index % ITEMS_A_STEP === 0) yield;
    try {
      items.push(check(value[index]));
    } catch (error) {
      // Not a spread, whose objects are several times larger: a message may hold 500,000 bad items.
      const { reason, message } = rejectionOf(error);
      rejected.push({ reason, message, list, index });
    }
  }
  return items;
}

/** Any error but a `DecodeError` is a fault of ours, and is thrown on. */
export function rejectionOf(error: unknown): Rejection {
  if (!(error instanceof DecodeError)) throw error;
  return { reason: error.reason, message: error.message };
}

/** The check's rejections and the engine's, whose indices skip the items that it never saw, in message order. */
export function allRejections(checked: CheckedChunk, fromEngine: readonly Rejection[]): Rejection[] {
  const { places } = checked;
  const byIndex = (a: Rejection, b: Rejection): number => (a.index ?? -1) - (b.index ?? -1);
  if (places) {
    const placed = fromEngine.map((one) =>
      one.index === undefined ? one : { ...one, index: places[one.index] },
    );
    return [...checked.rejected, ...placed].sort(byIndex);
  }
  if (checked.rejected.length === 0) return [...fromEngine];
  const ofList = (rejections: readonly Rejection[], list?: ChunkList): Rejection[] =>
    rejections.filter((rejection) => rejection.list === list);
  const items = CHUNK_LISTS.flatMap((list) => {
    const unseen = ofList(checked.rejected, list);
    let skipped = 0;
    const moved = ofList(fromEngine, list)
      .sort(byIndex)
      .map((rejection) => {
        if (rejection.index === undefined) return rejection;
        while (skipped < unseen.length && unseen[skipped].index! <= rejection.index + skipped) skipped++;
        return { ...rejection, index: rejection.index + skipped };
      });
    return [...unseen, ...moved].sort(byIndex);
  });
  return [...ofList(checked.rejected), ...ofList(fromEngine), ...items];
}
