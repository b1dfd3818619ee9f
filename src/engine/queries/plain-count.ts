// A task's label beside a plain count of its votes, which owes nothing to the model.
import type { Comparison, Count } from '../../answers/kind.js';
import { isAccepted, stands } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { acceptanceWeights, habitOf } from '../steps/reviews/weights.js';

/** Shares of a vote need not add up exactly. */
const TIE = 1e-9;

/** What has been declared of a worker, or said in an alert, that makes their vote less than a plain one. */
export type Discount = 'banned' | 'spammer' | 'swapped' | 'ring' | 'group' | 'accepted';

/** That of the vote's worker, or else that it repeats what it was shown. */
export function discountAt(project: Project, task: number, place: number): Discount | undefined {
  const { votes } = project.tasks;
  const worker = votes.worker(task, place);
  const isRepeated = isAccepted(votes.marks(task, place)) && habitOf(project, worker).tells < 1;
  return discountOf(project, worker) ?? (isRepeated ? 'accepted' : undefined);
}

export function discountOf({ workers }: Project, worker: number): Discount | undefined {
  if (workers.columns.banned[worker]) return 'banned';
  const status = workers.statusOf(worker);
  if (status === 'spammer' || status === 'swapped') return status;
  const bloc = workers.blocOf(worker);
  return bloc ? (typeof bloc === 'string' ? 'group' : 'ring') : undefined;
}

/** None for a task that lacks a label or a vote, and for a kind of answer that cannot be counted. */
export function compare(project: Project, task: number): Comparison | undefined {
  const { tasks, workers } = project;
  const { votes } = tasks;
  const { counting } = project.kind.advice;
  const label = tasks.labels.get(task)?.label;
  if (!counting || !label || votes.standing[task] === 0) return undefined;
  const plain: Count = new Map();
  const trusted: Count = new Map();
  const blocs = new Map<unknown, number[]>();
  let accepted: Map<number, number> | undefined;
  let hasSwapper = false;
  for (let place = 0; place < votes.lengthOf(task); place++) {
    if (!stands(votes.marks(task, place))) continue;
    const worker = votes.worker(task, place);
    const answer = votes.answer(task, place);
    const discount = discountAt(project, task, place);
    counting.add(plain, answer, 1);
    if (!discount) counting.add(trusted, answer, 1);
    else if (discount === 'accepted')
      counting.add(trusted, answer, (accepted ??= acceptanceWeights(project, task)).get(place) ?? 0);
    else if (discount === 'swapped') hasSwapper = true;
    else if (discount === 'ring' || discount === 'group') {
      const bloc = workers.blocOf(worker);
      if (!blocs.get(bloc)?.push(place)) blocs.set(bloc, [place]);
    }
  }
  for (const places of blocs.values()) {
    for (const place of places) counting.add(trusted, votes.answer(task, place), 1 / places.length);
  }
  const isGold = tasks.goldOf(task) !== undefined;
  return {
    answer: label.answer,
    likeliest: isGold ? label.answer : counting.likeliestOf(label),
    isGold,
    plain,
    leaders: leadersOf(plain),
    trusted,
    trustedLeaders: leadersOf(trusted),
    hasSwapper,
  };
}

/** Whether the discounts are enough to bring the count to this answer. With only swappers left, no count can say. */
export function isBorneOut({ trustedLeaders, hasSwapper }: Comparison, answer: number): boolean {
  return trustedLeaders.length === 0 ? hasSwapper : trustedLeaders.includes(answer);
}

function leadersOf(count: Count): number[] {
  const most = Math.max(...count.values());
  return [...count.keys()].filter((answer) => count.get(answer)! > most - TIE);
}
