// Known answers are held against the crowd. What they show corrects labels and reports, and nothing that training reads.
import type { Answer } from '../../../answers/evidence.js';
import type { Belief, Calibrated, Checker } from '../../../answers/kind.js';
import { evenPlace } from '../../../columns/even-place.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { certify, UNCERTIFIED, type Audited } from '../../../quality/tasks/certificate.js';
import { CheckSums, UNCHECKED } from '../../../quality/workers/rating.js';
import { ABSTAINED } from '../../state/tasks/marks.js';
import type { Project } from '../../state/project.js';
import { auditsOf, isAuditable, isBeliefRight, truthOf } from './audit.js';
import { infer, type Inference } from '../infer.js';
import { judge } from '../judge.js';
import type { Pass } from '../pass.js';
import { scoreOf } from '../settle.js';

/** Between laps of the sweep, it is redone when gold or audits have grown by this share, or audits by this many. */
const GROWTH = { share: 0.2, audits: 600 };
/** The remembered tasks that stand for all; the latest votes by which workers are checked; the audits that certify. */
const MOST = { sample: 2000, votes: 250_000, cells: 4_000_000, audits: 10_000 };

/** From what a task's votes give to what is held against its known answer. */
type Look = (task: number, crowd: Inference) => Inference;

export function isGoldDue({ counters, gold }: Project): boolean {
  return counters.newGold > GROWTH.share * gold.entries.size;
}

export function areAuditsDue({ counters, audits }: Project): boolean {
  return counters.newAudits > Math.min(GROWTH.share * audits.entries.size, GROWTH.audits);
}

/** One that is for the audits alone changes no label's answer. */
export function* calibrate(pass: Pass, occasion: 'flush' | 'audits' | 'any' = 'any'): Work {
  const isGoldAnew = occasion !== 'audits';
  const { project } = pass;
  const { kind, counters, gold, audits } = project;
  if (gold.entries.size + audits.entries.size === 0) return;
  const fitTo = function* (look: Look): Work<Calibrated<Belief> | undefined> {
    const known = {
      gold: golden(pass, look),
      audits: audited(pass, look),
      sample: sample(pass, look),
      isGoldAnew,
    };
    return kind.labels.calibrate && (yield* kind.labels.calibrate(known));
  };
  const whole: Look = (task, crowd) => pass.outlook.conclude(task, crowd);
  const found = yield* fitTo(whole);
  const isRead = occasion === 'flush' || !pass.options.quiet;
  // Workers are checked by the votes alone, so that no learner bears on their pay.
  const checker =
    isRead && found?.checker && project.outside.isActive
      ? (yield* fitTo((_, crowd) => crowd))?.checker
      : found?.checker;
  project.calibration = found?.saved;
  project.certificate =
    audits.entries.size > 0 && project.subjects.areTasks ? yield* certificateOf(pass, whole) : UNCERTIFIED;
  if (isRead && (checker || counters.check.votes > 0)) yield* checkWorkers(pass, checker);
  counters.known = found?.known ?? 0;
  counters.newAudits = 0;
  if (isGoldAnew) counters.newGold = 0;
}

function* certificateOf(pass: Pass, look: Look): Work<Project['certificate']> {
  const { settings } = pass.project;
  const audits: Audited[] = [];
  for (const [belief, truth] of audited(pass, look)) {
    const count = audits.push({
      score: scoreOf(belief),
      isWrong: !isBeliefRight(pass.project, belief, truth),
    });
    if (count === MOST.audits) break;
    if (count % pass.project.tasks.slice === 0) yield;
  }
  const scores: number[] = [];
  for (const belief of sample(pass, look))
    if (scores.push(scoreOf(belief)) % pass.project.tasks.slice === 0) yield;
  return certify(audits, scores, settings.targetConfidence);
}

/** Keeps for each worker how much likelier their latest votes are to be right than the crowd says. */
function* checkWorkers(pass: Pass, checker: Checker<Belief> | undefined): Work {
  const { project } = pass;
  const { tasks, workers, kind, counters } = project;
  const sums = new Map<number, CheckSums>();
  yield* tasks.each(checker ? latestTasks(project) : [], (task) => {
    const truth = tasks.goldOf(task) ?? truthOf(project, tasks.ids[task]);
    let isSeen = false;
    judge(pass, task, 0, ({ worker, place, marks, isChecked, judgement }) => {
      if (marks === ABSTAINED || !isChecked) return;
      if (!truth && !isSeen) checker!.lookAt(pass.inference.belief);
      isSeen = true;
      const own = sums.get(worker) ?? sums.set(worker, new CheckSums()).get(worker)!;
      const code = tasks.votes.code(task, place);
      const chance = truth
        ? Number(!kind.answers.differ(code, truth.code))
        : checker!.chanceOf(code, own.draws);
      own.votes += 1;
      own.shift += chance - judgement.agreement - judgement.lift;
    });
  });
  const all = new CheckSums();
  yield* inSlices([...workers.all()], (worker) => {
    const own = sums.get(worker);
    if (own) all.add(own);
    workers.setCheck(worker, own?.check() ?? UNCHECKED);
  });
  counters.check = all.check();
}

function latestTasks({ tasks, classes }: Project): number[] {
  const { window, votes } = tasks;
  let from = window.length;
  let left = Math.min(MOST.votes, MOST.cells / Math.max(1, classes.names.length));
  while (from > 0 && left > 0) left -= votes.lengthOf(window[--from]);
  return window.slice(from);
}

/** As `infer`, but as if the task had no gold. */
export function inferUnpinned(project: Project, task: number, into: Inference): Inference {
  const { evidence, belief } = infer(project, task, into);
  evidence.gold = undefined;
  project.kind.labels.infer(evidence, belief);
  return into;
}

/** Newest first, each as the crowd sees it without its answer. */
function* golden({ project, inference }: Pass, look: Look): Iterable<[Belief, Answer]> {
  const { tasks } = project;
  for (const id of [...project.gold.entries.keys()].reverse()) {
    const found = tasks.peek(id, (task): [Belief, Answer] | undefined => {
      const gold = tasks.goldOf(task);
      if (!gold || tasks.votes.standing[task] === 0) return undefined;
      const { evidence, belief } = look(task, inferUnpinned(project, task, inference));
      return evidence.votes > 0 ? [belief, gold] : undefined;
    });
    if (found) yield found;
  }
}

function* audited({ project, inference }: Pass, look: Look): Iterable<[Belief, Answer]> {
  for (const [id, truth] of auditsOf(project)) {
    const found = project.tasks.peek(
      id,
      (task) => isAuditable(project, task) && look(task, infer(project, task, inference)),
    );
    if (found && found.evidence.votes > 0) yield [found.belief, truth];
  }
}

/** Some of the labels that came from votes. */
function* sample({ project, inference }: Pass, look: Look): Iterable<Belief> {
  const { window } = project.tasks;
  const size = Math.min(window.length, MOST.sample);
  for (let i = 0; i < size; i++) {
    const task = window[evenPlace(i, size, window.length)];
    if (isAuditable(project, task)) yield look(task, infer(project, task, inference)).belief;
  }
}
