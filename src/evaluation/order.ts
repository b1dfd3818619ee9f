import type { Vote } from '../messages/chunk.js';
import type { Random } from '../model/random.js';

/** The numbers from 0 to `count - 1` in a random order, by Fisher and Yates. */
export function shuffledPlaces(count: number, random: Random): Uint32Array {
  const places = new Uint32Array(count);
  for (let place = 0; place < count; place++) {
    const other = random.below(place + 1);
    places[place] = places[other];
    places[other] = place;
  }
  return places;
}

/** The places of `groups`, sorted by group and otherwise in order. Groups are numbered below `groupCount`. */
export function groupedPlaces(groups: Uint32Array, groupCount: number): Uint32Array {
  const starts = new Uint32Array(groupCount + 1);
  for (const group of groups) starts[group + 1]++;
  for (let group = 0; group < groupCount; group++) starts[group + 1] += starts[group];
  const places = new Uint32Array(groups.length);
  groups.forEach((group, place) => (places[starts[group]++] = place));
  return places;
}

export function* batches<T>(items: Iterable<T>, size: number): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** A comparison that names no task is known by its two items. */
function taskOf({ task, left, right }: Vote): string {
  return task || JSON.stringify([left, right].sort());
}

/** The same for two votes of which the later replaces the earlier. */
export function placeOf(vote: Vote): string {
  return `${vote.worker.length} ${vote.worker}${taskOf(vote)}`;
}

export const ARRIVAL_ORDERS = ['file', 'shuffled', 'task', 'worker'] as const;
export type ArrivalOrder = (typeof ARRIVAL_ORDERS)[number];

/**
 * The votes as they are, shuffled, or a task or a worker at a time, with those in a random order.
 * A worker's votes on one task always keep their order, so the same votes stand in the end.
 */
export function arrange(votes: readonly Vote[], order: ArrivalOrder, random: Random): readonly Vote[] {
  if (order === 'file') return votes;
  const keyOf = { shuffled: placeOf, task: taskOf, worker: ({ worker }: Vote) => worker }[order];
  const byKey = new Map<string, Vote[]>();
  for (const vote of votes) {
    const key = keyOf(vote);
    if (byKey.get(key)?.push(vote) === undefined) byKey.set(key, [vote]);
  }
  const groups = [...byKey.values()];
  return Array.from(shuffledPlaces(groups.length, random), (place) => groups[place]).flat();
}
