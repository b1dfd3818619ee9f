// Audits and predictions are kept beside the tasks, and never train.
import { isDeepStrictEqual } from 'node:util';
import type { Answer } from '../../../answers/evidence.js';
import type { Belief, Label, Predictions } from '../../../answers/kind.js';
import type { Answer as KnownAnswer, Prediction } from '../../../messages/chunk.js';
import { LIMITS } from '../../../messages/limits.js';
import type { Rejection } from '../../../messages/outcome.js';
import type { Project } from '../../state/project.js';
import { noteChange } from '../outside/refit.js';

export function ingestAudit(
  { kind, audits, tasks, counters, certificate }: Project,
  { task, ...fields }: KnownAnswer,
): Rejection | undefined {
  const answer = fields.retract ? undefined : kind.answers.find(fields);
  if (answer && 'reason' in answer) return answer;
  // One that was taken back keeps its place, and has no answer.
  const audit = answer ? fields : {};
  if (isDeepStrictEqual(audits.entries.get(task) ?? {}, audit)) return undefined;
  audits.set(task, audit, LIMITS.audits);
  // Its own label may lose its certificate.
  if (certificate.least !== null)
    tasks.peek(task, (row) => tasks.columns.serial[row] >= 0 && tasks.stale.add(row));
  // What it said must not stand until more have come.
  counters.newAudits += answer ? 1 : LIMITS.audits;
  return undefined;
}

export function ingestPrediction(
  project: Project,
  { task, model, label, probabilities }: Prediction,
): Rejection | undefined {
  const { kind, classifiers, predictions, settings, outside, tasks } = project;
  if (!kind.advice.grade)
    return { reason: 'invalid', message: "this project's kind of answer grades no predictions" };
  const answer = kind.answers.find({ label });
  if ('reason' in answer) return answer;
  if (!classifiers.hasRoomFor(model))
    return { reason: 'limit', message: `a project grades ${LIMITS.models} models` };
  const classifier = classifiers.indexOf(model);
  const others = predictions.entries.get(task)?.filter(([other]) => other !== classifier) ?? [];
  const own: Predictions[number] = probabilities
    ? [classifier, label, Object.entries(probabilities)]
    : [classifier, label];
  for (const gone of predictions.set(task, [...others, own], LIMITS.predictions))
    outside.features.forget(gone);
  outside.features.forget(task);
  if (!settings.learnFrom.includes(model)) return undefined;
  tasks.register(task);
  outside.features.noteChange(task);
  outside.stale.add(task);
  noteChange(project, task);
  return undefined;
}

/** A gold task is left out, since its label did not come from votes. */
export function isAuditable({ tasks }: Project, task: number): boolean {
  return !tasks.goldOf(task) && tasks.votes.standing[task] > 0;
}

export function isRight({ kind }: Project, label: Label, truth: Answer): boolean {
  return kind.labels.isRight?.(label, truth) ?? !kind.answers.differ(label.answer, truth.code);
}

/** The same, of the label that a belief would have. */
export function isBeliefRight({ kind }: Project, belief: Belief, truth: Answer): boolean {
  return (
    kind.labels.isRight?.(kind.labels.labelOf(belief), truth) ??
    !kind.answers.differ(belief.answer, truth.code)
  );
}

/** The audits that stand, newest first. */
export function* auditsOf(project: Project): Iterable<[task: string, truth: Answer]> {
  for (const task of [...project.audits.entries.keys()].reverse()) {
    const truth = truthOf(project, task);
    if (truth) yield [task, truth];
  }
}

/** What a task's audit says, if one stands. An answer that the project does not know is that of no label. */
export function truthOf({ kind, audits }: Project, task: string): Answer | undefined {
  const fields = audits.entries.get(task);
  if (!fields || Object.keys(fields).length === 0) return undefined;
  const truth = kind.answers.find(fields);
  return 'reason' in truth ? { code: -1 } : truth;
}
