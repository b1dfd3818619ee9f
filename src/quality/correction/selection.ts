// Gold that was chosen by what the crowd said of it teaches the correction nothing false. Gold that was chosen by its
// truth does: that of one class would make the class look common, and an expert's corrections would make the crowd look
// always wrong. Such a choice adds a constant to the log odds of a class, or of the crowd's own answer, as in a
// case-control study. So where the gold is unlike the other tasks, its fit gets such constants, which take up what the
// choice explains and are then thrown away.
import { addTo, clamp, greatest } from '../../maths/numbers.js';
import type { Known } from './correction.js';

/** Standard errors by which gold may differ from the other tasks by chance. */
const ERRORS = 2;
/** The deviation of a constant's prior: for each unit of log odds by which they differ beyond that, and at most. */
const WIDTH = { slope: 8, most: 10 };
/** A count that is this many times smaller than expected, and at least this much smaller, is no accident. */
const LACKING = { times: 10, least: 3 };
/** The log odds by which the crowd must be wrong more often than it expects, on gold that was picked for its mistakes. */
const MISTAKES = 0.7;

/** What the crowd says of some tasks. */
export class Census {
  tasks = 0;
  /** The labels that it expects to be wrong, and the sum of the squares of each one's chance. */
  doubt = 0;
  squares = 0;
  /** By class, the tasks on which it is the likeliest. */
  readonly leads = new Map<number, number>();

  add(crowd: Float64Array): void {
    const lead = greatest(crowd);
    this.tasks += 1;
    this.doubt += 1 - crowd[lead];
    this.squares += (1 - crowd[lead]) ** 2;
    addTo(this.leads, lead, 1);
  }
}

/** The deviations of the constants' priors. A 0 is a constant that is not needed. */
export interface Selection {
  lead: number;
  /** For how fast the crowd's log odds turn into true ones, which a narrow band of tasks cannot show of the others. */
  slope: number;
  ofClass(c: number): number;
}

/** Where gold is mostly the crowd's mistakes, too little is left to learn from once that is allowed for. */
export function isMistakes(gold: Known[]): boolean {
  const { tasks, doubt } = censusOf(gold);
  const wrong = wrongIn(gold);
  return 2 * wrong > tasks && logOdds(wrong, tasks).value - logOdds(doubt, tasks).value > MISTAKES;
}

/** With `isWary`, the gold is not taken to show how often the crowd is right, however random it looks. */
export function selectionOf(gold: Known[], all: Census, isWary: boolean): Selection {
  const own = censusOf(gold);
  const truths = new Map<number, number>();
  for (const { truth } of gold) addTo(truths, truth, 1);
  const isOneClass = [...truths].some(([c, count]) =>
    isLacking(own.tasks - count, own.tasks * (1 - (all.leads.get(c) ?? 0) / Math.max(1, all.tasks))),
  );
  const lead = leadWidth(wrongIn(gold), own, all);
  return {
    lead: isWary ? WIDTH.most : lead,
    slope: lead / 2,
    ofClass(c) {
      if (isOneClass) return WIDTH.most;
      const [mine, theirs] = [own, all].map(({ leads, tasks }) => logOdds(leads.get(c) ?? 0, tasks));
      return widthOf(Math.abs(mine.value - theirs.value), mine.variance + theirs.variance);
    },
  };
}

/**
 * Tasks that were chosen because the crowd is wrong on them are more doubtful than the rest, and more often wrong than
 * it expects. With easy ones both go the other way.
 */
function leadWidth(wrong: number, own: Census, all: Census): number {
  if (isLacking(wrong, own.doubt)) return WIDTH.most;
  const [mine, theirs] = [own, all].map(({ tasks, doubt, squares }) => ({
    value: Math.log((doubt + 1e-6) / (tasks + 1e-6)),
    variance: Math.max(0, squares / (doubt + 1e-6) ** 2 - 1 / (tasks + 1e-6)),
  }));
  return widthOf(Math.sign(wrong - own.doubt) * (mine.value - theirs.value), mine.variance + theirs.variance);
}

function censusOf(gold: Known[]): Census {
  const census = new Census();
  for (const { crowd } of gold) census.add(crowd);
  return census;
}

function wrongIn(gold: Known[]): number {
  return gold.filter(({ crowd, truth }) => greatest(crowd) !== truth).length;
}

function isLacking(seen: number, expected: number): boolean {
  return seen * LACKING.times <= expected && expected - seen >= LACKING.least;
}

function logOdds(count: number, total: number): { value: number; variance: number } {
  const [yes, no] = [count + 0.5, total - count + 0.5];
  return { value: Math.log(yes / no), variance: 1 / yes + 1 / no };
}

function widthOf(gap: number, variance: number): number {
  return clamp(WIDTH.slope * (gap - ERRORS * Math.sqrt(variance)), 0, WIDTH.most);
}
