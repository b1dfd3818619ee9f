// Holds the labels against a plain count, and says so when they part from it for no reason that can be shown.
import type { Comparison } from '../../answers/kind.js';
import type { ProjectReport, ReportWarning } from '../../messages/project-view.js';
import { counted, percent } from '../../messages/wording.js';
import { clamp } from '../../maths/numbers.js';
import { wilson } from '../../quality/estimate.js';
import { totalOf } from '../state/counters.js';
import type { Project } from '../state/project.js';
import { auditsOf, isAuditable } from '../steps/known/audit.js';
import { inferUnpinned } from '../steps/known/calibrate.js';
import { newInference } from '../steps/infer.js';
import { Outlook } from '../steps/outside/outlook.js';
import { compare, isBorneOut } from './plain-count.js';

/** The sample has about this many votes, within these numbers of tasks. */
const SAMPLE = { votes: 50_000, least: 200, most: 2000 };
/** The labels part widely if surely this share of them is unexplained, and no fewer than this many. */
const WIDE = { share: 0.15, tasks: 20 };
/** Known answers take a side when it leads by this many standard errors. Three to none is the least that does. */
const LEAD = 1.5;

/** Of the known answers to tasks on which the two disagree, those that each had right. */
interface Verdicts {
  labels: number;
  count: number;
}

export function doubtsOf(project: Project): Pick<ProjectReport, 'differFromCount' | 'warnings'> {
  const { tasks, counters } = project;
  const { counting } = project.kind.advice;
  if (!counting) return { differFromCount: null, warnings: [] };
  const votesPerTask = (counters.votes + 1) / (totalOf(counters.labels) + 1);
  const size = clamp(Math.round(SAMPLE.votes / votesPerTask), SAMPLE.least, SAMPLE.most);
  const sample: Comparison[] = [];
  const gold: string[] = [];
  for (const id of tasks.evenSample(size)) {
    const found = tasks.peek(id, (task) => compare(project, task));
    if (found) sample.push(found);
    if (found?.isGold) gold.push(id);
  }
  const differing = sample.filter(({ leaders, answer }) => !leaders.includes(answer));
  const voted = sample.filter(({ isGold }) => !isGold);
  return {
    differFromCount: sample.length > 0 ? differing.length / sample.length : null,
    warnings: [...farFromCount(project, voted, gold), ...counting.warningsOf(voted)],
  };
}

/** `gold` names the gold tasks that the sample met. */
function farFromCount(project: Project, voted: Comparison[], gold: string[]): ReportWarning[] {
  const unexplained = voted.filter(
    (task) => isDisputed(task, task.answer) && isDisputed(task, task.likeliest),
  ).length;
  const share = unexplained / voted.length;
  if (unexplained < WIDE.tasks || wilson(share, voted.length).low < WIDE.share) return [];
  const { labels, count } = verdictsOf(project, gold);
  const margin = LEAD * Math.sqrt(labels + count);
  if (labels - count > margin) return [];
  const seen = `On ${percent(share)} of ${counted(voted.length, 'task')} checked, the label is not the answer with the most votes, and no named spammer, swapper or ring accounts for it.`;
  const known = `Where the two differ, known answers side with the count ${counted(count, 'time')} and with the labels ${counted(labels, 'time')}`;
  const advice =
    count - labels > margin
      ? `${known}. Do not rely on these labels: send more gold answers, or use the model "majority".`
      : `${labels + count > 0 ? `${known}, which settles nothing. ` : ''}Audit some random tasks, to see which is right, before you rely on the labels.`;
  return [{ kind: 'far-from-count', message: `${seen} ${advice}` }];
}

function isDisputed(task: Comparison, answer: number): boolean {
  return !task.leaders.includes(answer) && !isBorneOut(task, answer);
}

function verdictsOf(project: Project, sampledGold: string[]): Verdicts {
  const { tasks, kind } = project;
  const verdicts: Verdicts = { labels: 0, count: 0 };
  const hear = (task: Comparison | undefined, answer: number, truth: number): void => {
    if (!task || !isDisputed(task, answer)) return;
    if (answer === truth) verdicts.labels += 1;
    else if (task.leaders.includes(truth)) verdicts.count += 1;
  };
  let heard = 0;
  for (const [id, truth] of auditsOf(project)) {
    const found = tasks.peek(id, (task) => (isAuditable(project, task) ? compare(project, task) : undefined));
    if (found) hear(found, found.likeliest, truth.code);
    if (found && ++heard === SAMPLE.most) break;
  }
  // A gold task is heard on the label that its votes alone would give it.
  const remembered = tasks.window.filter((task) => tasks.goldOf(task)).slice(-SAMPLE.most);
  const room = newInference(project);
  const outlook = new Outlook(project);
  for (const id of new Set([...sampledGold, ...remembered.map((task) => tasks.ids[task])])) {
    tasks.peek(id, (task) => {
      const label = kind.labels.labelOf(outlook.conclude(task, inferUnpinned(project, task, room)).belief);
      hear(compare(project, task), kind.advice.counting!.likeliestOf(label), tasks.goldOf(task)!.code);
    });
  }
  return verdicts;
}
