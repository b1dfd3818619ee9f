import type { Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import { range, type Fields } from './support.js';

/** In the order in which a chunk's fields apply. */
const LISTS = ['workers', 'gold', 'votes', 'audits', 'predictions'] as const;

/**
 * A seeded stream with one item in each chunk, and every kind of item. A tenth of it goes back to any earlier task.
 * Workers keep joining, and a third class comes late. w0 guesses, w1 swaps two classes, and w3 copies w2.
 */
export function mixedStream(seed: number, length: number, mostClasses: number): Fields[] {
  const random = new Random(seed);
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)];
  const names = ['yes', 'no', '__proto__', '0'].slice(0, mostClasses);
  return range(length).map((i): Fields => {
    const newest = Math.floor(i / 6);
    const number = random.next() < 0.1 ? random.below(newest + 1) : Math.max(0, newest - random.below(3));
    const classes = number < length / 18 ? names.slice(0, 2) : names;
    const truth = Random.at(seed, number).below(classes.length);
    const index = random.below(6 + Math.floor((4 * i) / length));
    const [task, worker, label] = [`t${number}`, `w${index}`, classes[truth]];
    const own = index === 2 || index === 3 ? Random.at(seed + 1, number) : random;
    const skill = index === 0 ? 0 : 0.8;
    const meant = own.next() < skill ? truth : own.below(classes.length);
    const given = classes[index === 1 && meant < 2 ? 1 - meant : meant];

    const kind = random.next();
    if (kind < 0.03) return { gold: [{ task, label: random.next() < 0.9 ? label : pick(classes) }] };
    if (kind < 0.11) return { audits: [{ task, label }] };
    if (kind < 0.15) return { predictions: [{ task, model: pick(['m1', 'm2']), label: given }] };
    if (kind < 0.153) return { workers: [{ worker: `w${4 + (index % 3)}`, erase: true }] };
    if (kind < 0.17) {
      const changes = [{ banned: true }, { banned: false }, { banned: false }, { group: 'g' }, { group: '' }];
      return { workers: [{ worker, ...pick([...changes, { kind: 'rule' as const }]) }] };
    }
    const vote: Vote = { task, worker };
    if (kind < 0.2) vote.retract = true;
    else if (kind < 0.25) vote.abstain = true;
    else if (kind < 0.29) vote.oneOf = [given, pick(classes)];
    else vote.label = given;
    if (index % 2 === 0) vote.confidence = (meant === truth ? 0.5 : 0) + random.next() / 2;
    if (number % 3 > 0) vote.segment = `s${number % 3}`;
    return { votes: [vote] };
  });
}

/** Joins neighbours into chunks of about `size` items, wherever that keeps the order in which they apply. */
export function joined(stream: Fields[], size: number, seed = 1): Fields[] {
  const random = new Random(seed);
  const chunks: Fields[] = [];
  let last = Infinity;
  for (const item of stream) {
    const rank = LISTS.findIndex((list) => list in item);
    if (rank < last || random.next() < 1 / size) chunks.push({});
    ((chunks.at(-1)![LISTS[rank]] ??= []) as unknown[]).push(...item[LISTS[rank]]!);
    last = rank;
  }
  return chunks;
}

/** Without audits and predictions. */
export function trainingPart(stream: Fields[]): Fields[] {
  return stream.filter((item) => !item.audits && !item.predictions);
}

/** The votes that stand after a stream, counted in the plainest way. */
export function tally(stream: Fields[]) {
  const standing = new Map<string, Vote>();
  const banned = new Set<string>();
  const gold = new Map<string, string>();
  for (const { workers = [], votes = [], gold: answers = [] } of stream) {
    for (const { worker, erase, banned: isBanned } of workers) {
      if (isBanned) banned.add(worker);
      if (erase || isBanned === false) banned.delete(worker);
      if (erase) for (const [key, vote] of standing) if (vote.worker === worker) standing.delete(key);
    }
    for (const { task, label } of answers) gold.set(task, label);
    for (const vote of votes) {
      if (vote.abstain || vote.retract) standing.delete(`${vote.task} ${vote.worker}`);
      else standing.set(`${vote.task} ${vote.worker}`, vote);
    }
  }
  return { votes: [...standing.values()], banned, gold };
}
