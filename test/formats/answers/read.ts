import { readWith } from '../read.js';

/** A reading's kind, and its votes with no task, worker or ref. */
export function answersOf({ chunks, votes }) {
  const bare = (vote) => Object.entries(vote).filter(([field]) => !['task', 'worker', 'ref'].includes(field));
  return [chunks[0].settings?.answer, ...votes.map((vote) => Object.fromEntries(bare(vote)))];
}

export const answersIn = async (files, flags) => answersOf(await readWith(files, flags));
export const tasksOf = ({ chunks }) => chunks.flatMap(({ tasks = [] }) => tasks);
export const box = (x, y, width, height, label = 'object') => ({ x, y, width, height, label });
export const span = (start, end, label) => ({ start, end, label });
export const duel = (left, right, winner) => ({ left, right, winner });
