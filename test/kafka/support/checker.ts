// Judges what the service committed, against one undisturbed fold of the same input.
import { MemoryStore } from '../../../src/store/memory-store.js';
import { Projects } from '../../../src/engine/projects.js';
import { keyOf } from '../../../src/messages/records.js';
import type { SettingsInput } from '../../../src/messages/settings.js';
import { checkChunk } from '../../../src/formats/checks/chunk.js';
import { serialOf } from './workload.js';

export interface TextRecord {
  partition: number;
  offset: number;
  key: string;
  /** Null is a tombstone. */
  value: string | null;
}

/** Committed JSON records, in the order of each partition. The input's chunks are `marked`. */
export interface History {
  input: TextRecord[];
  /** Labels, worker reports and alerts. */
  output: TextRecord[];
  rejected: TextRecord[];
}

export interface Verdict {
  /** Votes in the input. */
  votes: number;
  lost: number;
  doubled: number;
  /** Every way in which the output differs from the oracle's. */
  differences: string[];
}

export const FAULTLESS = { lost: 0, doubled: 0, differences: [] };

interface Trail {
  published: (string | null)[];
  /** How many of those the oracle has published too, in the same order. */
  matched: number;
  last: string | null;
}

/**
 * A transaction drops the records that it supersedes. So under each key, the service must have published a
 * subsequence of the oracle's values, with the same last one. That rules out a revision published twice.
 */
export function check({ input, output, rejected }: History, settings?: SettingsInput): Verdict {
  const differences: string[] = [];
  const trails = new Map<string, Trail>();
  const trail = (key: string) =>
    trails.get(key) ?? trails.set(key, { published: [], matched: 0, last: null }).get(key)!;
  for (const { key, value } of output) trail(key).published.push(value);
  const oracleGives = (key: unknown, value: string | null) => {
    const found = trail(JSON.stringify(key));
    found.last = value;
    if (found.published[found.matched] === value) found.matched++;
  };

  const chunks = { votes: 0, lost: 0, doubled: 0 };
  const oracle = new Projects({ store: new MemoryStore(), settings });
  const latest = new Map<string, number>();
  for (const [{ partition, offset, value }, times] of timesFolded(input, rejected)) {
    const chunk = checkChunk(JSON.parse(value!)).chunk!;
    const lane = `${chunk.project} from partition ${partition}`;
    if (offset < (latest.get(lane) ?? 0)) differences.push(`${lane}: offset ${offset} is out of order`);
    latest.set(lane, offset);
    const { removed, records, accepted } = oracle.push(chunk);
    for (const key of removed) oracleGives(key, null);
    for (const record of records) oracleGives(keyOf(record), JSON.stringify(record));
    if (times !== 1) differences.push(`${lane}: offset ${offset} was folded ${times} times`);
    chunks.votes += accepted;
    if (times === 0) chunks.lost += accepted;
    else chunks.doubled += (times - 1) * accepted;
  }

  const labels = { lost: 0, doubled: 0 };
  for (const [key, { published, matched, last }] of trails) {
    const ours = published.at(-1) ?? null;
    if (matched < published.length) differences.push(`${key}: stray or repeated ${published[matched]}`);
    if (ours === last) continue;
    differences.push(`${key}: ends as ${ours}, not ${last}`);
    const excess = key.startsWith('["label"') ? votesIn(ours) - votesIn(last) : 0;
    labels[excess < 0 ? 'lost' : 'doubled'] += Math.abs(excess);
  }
  // A lost chunk shows in its labels too, so the two counts overlap.
  const [lost, doubled] = [Math.max(chunks.lost, labels.lost), Math.max(chunks.doubled, labels.doubled)];
  return { votes: chunks.votes, lost, doubled, differences };
}

/** Each input record, in the order in which its home partition first took it. Those never taken come last. */
function timesFolded(input: TextRecord[], rejected: TextRecord[]): Map<TextRecord, number> {
  const byPlace = new Map(input.map((record) => [`${record.partition}/${record.offset}`, record]));
  const times = new Map<TextRecord, number>();
  for (const { value } of rejected) {
    const { partition, offset, payload } = JSON.parse(value!);
    const record = byPlace.get(`${partition}/${offset}`);
    if (!record || serialOf(record.value!) !== serialOf(payload)) throw new Error(`A stray reject: ${value}`);
    times.set(record, (times.get(record) ?? 0) + 1);
  }
  for (const record of input) if (!times.has(record)) times.set(record, 0);
  return times;
}

const votesIn = (label: string | null): number => (label === null ? 0 : JSON.parse(label).votes);
