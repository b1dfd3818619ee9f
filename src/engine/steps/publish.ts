// The labels, reports and alerts that changed go out.
import { keyOf } from '../../messages/records.js';
import { inSlices, type Work } from '../../messages/work.js';
import { LabelRevision } from '../queries/label-record.js';
import type { Published } from '../state/labels.js';
import type { Project } from '../state/project.js';
import { infer, type Inference } from './infer.js';
import type { Pass } from './pass.js';
import { report } from './report.js';
import { hasLabel, isCertified, isContradicted, labelStatus, stands } from './settle.js';

/** With `exact`, any change in a report is published. */
export function* publish(pass: Pass, exact: boolean): Work {
  const { tasks, subjects, workers, alerts } = pass.project;
  yield* spread(pass);
  yield* tie(pass);
  yield* reviseAll(pass, tasks.stale.take(), true);
  if (subjects.publish) yield* subjects.publish(exact, (...label) => emit(pass, ...label));
  pass.project.outside.revised.clear();
  yield* inSlices(workers.stale.take(), (worker) => report(pass, worker, exact));
  for (const alert of alerts.takeUnpublished()) {
    if (!pass.options.quiet) pass.outcome.revisions.push({ key: keyOf(alert), record: () => alert });
  }
}

export function* reviseAll(pass: Pass, some: readonly number[], steady: boolean): Work {
  const { project } = pass;
  if (!project.subjects.areTasks) return;
  yield* project.tasks.each(some, (task) => revise(pass, task, infer(project, task, pass.inference), steady));
}

/** Publishes a task's label if anything differs from the last. */
export function revise(pass: Pass, task: number, inference: Inference, steady: boolean): void {
  const { project } = pass;
  const { tasks } = project;
  tasks.stale.delete(task);
  if (!project.subjects.areTasks) return;
  const published = publishedOf(pass, task, inference, steady);
  if (tasks.labels.holds(task, published)) return;
  if (project.outside.isActive) project.outside.revised.add(tasks.ids[task]);
  countLabel(project, task, -1);
  tasks.labels.set(task, published);
  countLabel(project, task, 1);
  if (published) tasks.columns.revision[task] += 1;
  emit(pass, tasks.ids[task], tasks.columns.revision[task], published);
  tasks.changed(task);
}

function emit(
  { project, outcome, options }: Pass,
  id: string,
  revision: number,
  published?: Published,
): void {
  if (!published) outcome.removed.push(['label', project.name, id]);
  else if (!options.quiet) outcome.revisions.push(new LabelRevision(project, id, revision, published));
}

function publishedOf(
  { project, outlook }: Pass,
  task: number,
  crowd: Inference,
  steady: boolean,
): Published | undefined {
  const { labels } = project.kind;
  const conclusion = outlook.conclude(task, crowd);
  if (!hasLabel(conclusion)) return undefined;
  const { votes } = crowd.evidence;
  const label = labels.labelOf(conclusion.belief);
  return {
    label,
    status: labelStatus(project, task, conclusion, steady),
    votes,
    calibrated: project.isCalibrated && (votes > 0 || !conclusion.terms),
    certified: isCertified(project, task, conclusion),
    outside: conclusion.terms && [
      votes > 0 ? labels.labelOf(crowd.belief) : null,
      isContradicted(conclusion),
      outlook.moversOf(crowd, conclusion, label),
    ],
  };
}

/** The tasks that new content or their neighbours' votes bear on. Each is revised if more than its confidence has changed. */
function* spread(pass: Pass): Work {
  const { project } = pass;
  const { tasks, outside } = project;
  const voted = outside.isActive ? tasks.stale.take() : [];
  yield* inSlices(voted, (task) => {
    tasks.stale.add(task);
    outside.revised.add(tasks.ids[task]);
    for (const source of outside.sources)
      if (source.isActive)
        for (const id of source.neighboursOf?.(tasks.ids[task]) ?? []) outside.stale.add(id);
  });
  const ids = outside.isActive ? [...outside.stale] : [];
  outside.stale.clear();
  yield* inSlices(ids, (id) =>
    tasks.peek(id, (task) => {
      if (tasks.stale.has(task)) return;
      const inference = infer(project, task, pass.inference);
      if (!stands(pass, task, inference)) revise(pass, task, inference, true);
    }),
  );
}

/** The labels that a rule ties to those that go out go with them, however little they have changed. */
function* tie(pass: Pass): Work {
  const { project, outlook } = pass;
  const { tasks, outside } = project;
  for (const source of outside.sources) {
    if (!source.isActive || !source.tiedTo) continue;
    yield* inSlices(yield* source.tiedTo(outside.revised, outlook.below(source)), (id) =>
      tasks.peek(id, (task) => {
        if (tasks.columns.serial[task] >= 0) tasks.stale.add(task);
        else revise(pass, task, infer(project, task, pass.inference), true);
      }),
    );
  }
}

function countLabel(
  { tasks: { labels }, counters, classes, kind }: Project,
  task: number,
  sign: number,
): void {
  if (!labels.statusOf(task)) return;
  counters.countLabel(labels, task, sign);
  if (labels.isInferred(task)) return;
  const { byClass } = counters;
  const answer = labels.columns.answer[task];
  if (!kind.labels.classesOf) return countClass(byClass, answer, classes.names.length, sign);
  for (const c of kind.labels.classesOf(labels.get(task)!.label))
    countClass(byClass, c, classes.names.length, sign);
}

function countClass(byClass: number[], index: number, classes: number, sign: number): void {
  if (index < 0 || index >= classes) return;
  while (byClass.length <= index) byClass.push(0);
  byClass[index] += sign;
}
