// Says in a sentence why a task's label is not the answer that has the most votes.
import type { Evidence } from '../../answers/evidence.js';
import type { Comparison } from '../../answers/kind.js';
import { counted, percent, quote } from '../../messages/wording.js';
import { ABSTAINED, stands } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { infer, type Omit, newInference } from '../steps/infer.js';
import { Outlook } from '../steps/outside/outlook.js';
import { compare, discountAt, discountOf, isBorneOut, type Discount } from './plain-count.js';

/** Voters are called more reliable if their mean accuracy is higher by this much. */
const MORE_RELIABLE = 0.05;

/** Whom some votes are from: one, and several. */
const SOURCES: Record<Discount, [one: string, several: string]> = {
  banned: ['a banned worker', 'banned workers'],
  spammer: ['a muted spammer', 'muted spammers'],
  swapped: ['a worker who swaps answers', 'workers who swap answers'],
  ring: ['a ring that counts as one voter', 'workers who copy each other and count as one'],
  group: ['a group that counts as one voter', 'workers whose group counts as one'],
  accepted: ['a reviewer who accepted what was shown', 'reviewers who accepted what was shown'],
};

/** Null if no answer has more votes than the label, and undefined if there is no label. */
export function reasonOf(project: Project, task: number): string | null | undefined {
  if (!project.tasks.labels.statusOf(task)) return undefined;
  const comparison = compare(project, task);
  if (!comparison || comparison.leaders.includes(comparison.answer)) return null;
  const { answer, leaders, plain } = comparison;
  const votesFor = (code: number): number => Number((plain.get(code) ?? 0).toFixed(1));
  const [rival] = leaders;
  const count = `${nameOf(project, rival)} has ${counted(votesFor(rival), 'vote')} and ${nameOf(project, answer)} has ${votesFor(answer) || 'none'}`;
  return `${count}, but ${causesOf(project, task, comparison).join(', and ')}.`;
}

function causesOf(project: Project, task: number, comparison: Comparison): string[] {
  const { answer, likeliest, leaders, trustedLeaders, isGold } = comparison;
  const label = nameOf(project, answer);
  if (isGold) return [`${label} is the gold answer`];
  if (likeliest !== answer)
    return [`the project's costs make ${label} the safer answer, though not the likeliest`];
  const discounted = discountsOf(project, task, leaders[0]);
  if (discounted.length > 0 && isBorneOut(comparison, answer)) return discounted;
  const rival = trustedLeaders.find((code) => code !== answer) ?? leaders[0];
  return [...discounted, modelsCause(project, task, answer, rival)];
}

/** Those among the votes for `rival`. */
function discountsOf(project: Project, task: number, rival: number): string[] {
  const discounts = votersOf(project, task, rival).map((worker) =>
    discountAt(project, task, project.tasks.votes.find(task, worker)),
  );
  return Object.entries(SOURCES).flatMap(([discount, [one, several]]) => {
    const votes = discounts.filter((other) => other === discount).length;
    if (votes === 0) return [];
    return `${counted(votes, 'vote')} for ${nameOf(project, rival)} ${votes === 1 ? `is from ${one}` : `are from ${several}`}`;
  });
}

/** A thing is named as the cause if the label would be another without it. */
function modelsCause(project: Project, task: number, answer: number, rival: number): string {
  const { kind, tasks } = project;
  const [label, other] = [nameOf(project, answer), nameOf(project, rival)];
  const room = newInference(project);
  const outlook = new Outlook(project);
  const terms = outlook.termsOf(tasks.ids[task]);
  const turns = (change: (evidence: Evidence) => unknown, omit?: Omit): boolean => {
    const { evidence, belief } = infer(project, task, room, omit);
    change(evidence);
    return outlook.weigh(evidence, terms, belief).answer !== answer;
  };
  const crowd = infer(project, task, newInference(project));
  const { belief } = outlook.conclude(task, crowd);
  if (belief.answer !== answer)
    return `the label was published when less was known, and would now be ${nameOf(project, belief.answer)}`;
  if (belief.likeliest !== answer && belief.isDecided && project.counters.known > 0)
    return `gold answers show that where these voters answer so, the truth is more often ${label}`;
  if (crowd.belief.answer !== answer) {
    const movers = tasks.labels.noteOf(task)?.[2] ?? [];
    return `evidence from outside the votes${movers.length > 0 ? ` (${movers.join(', ')})` : ''} favours ${label}`;
  }
  if (turns(restoreWeights))
    return `votes against ${label} count for less, as given in a lapse, with little confidence or in a weak segment`;
  if (
    turns(
      () => undefined,
      (_, place) => tasks.votes.marks(task, place) === ABSTAINED,
    )
  )
    return `the silence of those who abstained points to ${label}`;
  const [ours, theirs] = [answer, rival].map((code) => meanAccuracy(project, votersOf(project, task, code)));
  if (ours - theirs >= MORE_RELIABLE)
    return `the voters for ${label} are more reliable: ${percent(ours)} right, against ${percent(theirs)} for ${other}`;
  return (
    kind.advice.counting?.causeOf(belief, rival) ??
    `by what the model has learnt of these voters, they more often answer so when the truth is ${label} than when it is ${other}`
  );
}

/** Gives each vote that is not muted its whole share. */
function restoreWeights({ length, weight, share }: Evidence): void {
  for (let vote = 0; vote < length; vote++) if (weight[vote] > 0) weight[vote] = share[vote];
}

function votersOf({ tasks: { votes } }: Project, task: number, answer: number): number[] {
  const voters: number[] = [];
  for (let place = 0; place < votes.lengthOf(task); place++) {
    if (stands(votes.marks(task, place)) && votes.code(task, place) === answer)
      voters.push(votes.worker(task, place));
  }
  return voters;
}

/** As last reported, of those whose votes are plain. NaN if there are none. */
function meanAccuracy(project: Project, voters: number[]): number {
  const { workers } = project;
  const { reportAccuracy, accuracy } = workers.columns;
  const plain = voters.filter((worker) => !discountOf(project, worker));
  const of = (worker: number): number => (workers.reportStatusOf(worker) ? reportAccuracy : accuracy)[worker];
  return plain.reduce((sum, worker) => sum + of(worker), 0) / plain.length;
}

function nameOf({ kind }: Project, code: number): string {
  return quote(kind.answers.describe({ code }).join(', '));
}
