// Audits and predictions are kept beside the tasks, and never train.
import { isDeepStrictEqual } from 'node:util';
import type { Answer } from '../../answers/evidence.js';
import type { Belief } from '../../answers/kind.js';
import type { Answer as KnownAnswer, Prediction } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Project } from '../state/project.js';
import { infer } from './infer.js';
import type { Pass } from './pass.js';
import { unsettle } from './settle.js';

/** Between laps of the sweep, calibration is redone when the audits have grown by this share, or by this many. */
const GROWTH = { share: 0.2, most: 600 };

export function ingestAudit(
  { kind, audits, counters }: Project,
  { task, ...fields }: KnownAnswer,
): Rejection | undefined {
  const answer = fields.retract ? undefined : kind.answers.find(fields);
  if (answer && 'reason' in answer) return answer;
  // One that was taken back keeps its place, and has no answer.
  const audit = answer ? fields : {};
  if (isDeepStrictEqual(audits.entries.get(task) ?? {}, audit)) return undefined;
  audits.set(task, audit, LIMITS.audits);
  counters.newAudits += answer ? 1 : GROWTH.most + 1;
  return undefined;
}

export function ingestPrediction(
  project: Project,
  { task, model, label }: Prediction,
): Rejection | undefined {
  const { kind, classifiers, predictions } = project;
  if (!kind.advice.grade)
    return { reason: 'invalid', message: "this project's kind of answer grades no predictions" };
  const answer = kind.answers.find({ label });
  if ('reason' in answer) return answer;
  if (!classifiers.hasRoomFor(model))
    return { reason: 'limit', message: `a project grades ${LIMITS.models} models` };
  const classifier = classifiers.indexOf(model);
  const others = predictions.entries.get(task)?.filter(([other]) => other !== classifier) ?? [];
  predictions.set(task, [...others, [classifier, label]], LIMITS.predictions);
  return undefined;
}

export function isCalibrationDue({ counters, audits }: Project): boolean {
  return counters.newAudits > Math.min(GROWTH.share * audits.entries.size, GROWTH.most);
}

/** Holds the labels' confidence against the audits. */
export function calibrate(pass: Pass): void {
  const { project } = pass;
  const wasCalibrated = project.calibration !== undefined;
  project.calibration = undefined;
  project.calibration = project.kind.labels.calibrate?.(audited(pass));
  if (project.calibration !== undefined && !wasCalibrated) unsettle(project);
  project.counters.newAudits = 0;
}

/** A gold task is left out, since its label did not come from votes. */
export function isAuditable({ tasks }: Project, task: number): boolean {
  return !tasks.goldOf(task) && tasks.votes.standing[task] > 0;
}

/** The audits that stand, newest first. An answer that the project does not know is that of no label. */
export function* auditsOf({ kind, audits }: Project): Iterable<[task: string, truth: Answer]> {
  for (const [task, fields] of [...audits.entries].reverse()) {
    if (Object.keys(fields).length === 0) continue;
    const truth = kind.answers.find(fields);
    yield [task, 'reason' in truth ? { code: -1 } : truth];
  }
}

function* audited({ project, inference }: Pass): Iterable<[Belief, Answer]> {
  for (const [id, truth] of auditsOf(project)) {
    const found = project.tasks.peek(
      id,
      (task) => isAuditable(project, task) && infer(project, task, inference),
    );
    if (found) yield [found.belief, truth];
  }
}
