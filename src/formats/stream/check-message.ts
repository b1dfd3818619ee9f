// A message of a stream is a chunk, one vote or a list of votes, and any of them may come in an envelope.
import { type Chunk, DEFAULT_PROJECT } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Work } from '../../messages/work.js';
import {
  CHUNK_LISTS,
  REF_LISTS,
  type CheckedChunk,
  checkingChunk,
  type CheckOptions,
  hasTasks,
  ITEMS_A_STEP,
  rejectionOf,
} from '../checks/chunk.js';
import { checkName, type Fields, invalid, isFields } from '../checks/field.js';
import { checkVote } from '../checks/item.js';
import { DecodeError } from '../decode-error.js';
import { withoutSchema } from './envelopes.js';
import { strayProject } from './stray-project.js';
import { isVoteRow, votesOf } from './vote-row.js';

export interface CheckedMessage extends CheckedChunk {
  /** Why its votes may have gone to the wrong project. They count all the same. */
  warning?: string;
  /** Where its votes name several projects: a chunk for each after the first. */
  others?: CheckedChunk[];
}

export interface MessageOptions extends Pick<CheckOptions, 'hasSchema'> {
  /** Refuses what names no project, where it would go to the default one. */
  requireProject?: boolean;
}

const NO_PROJECT = 'no project is named, and this service requires one (--require-project)';

/** It never throws, and a bad vote of a list is rejected alone. */
export function* checkingMessage(value: unknown, options: MessageOptions = {}): Work<CheckedMessage> {
  const source = withoutSchema(value);
  // Connect's envelope around a tombstone.
  if (source === null && value !== null) return { chunk: undefined, rejected: [], source };
  if (Array.isArray(source)) return yield* checkingRows(source, options);
  if (!isFields(source))
    return refused(invalid('a message must be a chunk, a vote or a list of votes'), source);
  if (!isChunk(source) && isVoteRow(source)) {
    const checked = yield* checkingRows([source], options);
    if (checked.rejected.length === 0) return checked;
    // The vote is the whole message.
    const [{ reason, message }] = checked.rejected;
    return { chunk: undefined, rejected: [{ reason, message }], source };
  }
  const checked = yield* checkingChunk(source, options);
  if (!checked.chunk) return checked;
  const warning = strayProject(source, checked.chunk.project);
  if (options.requireProject && source.project == null) return refused(invalid(NO_PROJECT), source);
  return warning ? { ...checked, warning } : checked;
}

function isChunk(fields: Fields): boolean {
  const hasList = [...CHUNK_LISTS, ...REF_LISTS, 'classes'].some((list) =>
    list === 'tasks' ? hasTasks(fields) : Array.isArray(fields[list]),
  );
  return (
    fields.votes != null ||
    hasList ||
    fields.settings != null ||
    fields.delete === true ||
    fields.flush === true
  );
}

function* checkingRows(rows: unknown[], { requireProject }: MessageOptions): Work<CheckedMessage> {
  if (rows.length > LIMITS.chunkItems) {
    return refused(
      new DecodeError(`the list has more than ${LIMITS.chunkItems} votes; send several`, 'limit'),
      rows,
    );
  }
  const source = { votes: rows };
  const parts = new Map<
    string,
    CheckedChunk & { chunk: Required<Pick<Chunk, 'project' | 'votes'>>; places: number[] }
  >();
  const rejected: Rejection[] = [];
  let warning: string | undefined;
  for (const [index, item] of rows.entries()) {
    if (index % ITEMS_A_STEP === 0) yield;
    try {
      const row = withoutSchema(item);
      if (!isFields(row)) throw invalid('an item of a list must be an object');
      const votes = votesOf(row).map((fields) => {
        if (requireProject && fields.project == null) throw invalid(NO_PROJECT);
        return {
          fields,
          project: checkName(fields.project ?? DEFAULT_PROJECT, 'project'),
          vote: checkVote(fields),
        };
      });
      for (const { fields, project, vote } of votes) {
        let part = parts.get(project);
        if (!part) {
          parts.set(project, (part = { chunk: { project, votes: [] }, rejected: [], source, places: [] }));
          warning ??= strayProject(fields, project);
        }
        part.chunk.votes.push(vote);
        part.places.push(index);
      }
    } catch (error) {
      const { reason, message } = rejectionOf(error);
      rejected.push({ reason, message, list: 'votes', index });
    }
  }
  const [first = { chunk: undefined, source }, ...others] = parts.values();
  return { ...first, rejected, ...(warning && { warning }), ...(others.length > 0 && { others }) };
}

function refused(error: DecodeError, source: unknown): CheckedChunk {
  return { chunk: undefined, rejected: [rejectionOf(error)], source };
}

/** A message as one chunk for each of its projects. */
export function partsOf({ others = [], ...first }: CheckedMessage): CheckedMessage[] {
  return [first, ...others];
}
