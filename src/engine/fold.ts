import { Ballots } from './ballots.js';
import type { Answer, Chunk, Prediction } from '../messages/chunk.js';
import { LIMITS } from '../messages/limits.js';
import { Operator } from './operator.js';
import type { ChunkList, Rejection } from '../messages/outcome.js';
import type { Draft } from './draft.js';
import type { Parts } from './parts.js';
import { Refs } from './refs.js';

/** Applies a chunk to a project, field by field and item by item, and publishes what that changed. */
export function fold(parts: Parts, chunk: Chunk, outcome: Draft): void {
  const { project, labeller, reporter, reviewer, auditor } = parts;
  /** Returns how many items were taken. */
  const each = <T>(list: ChunkList, items: T[] = [], take: (item: T) => Rejection | undefined): number => {
    let taken = 0;
    for (let index = 0; index < items.length; index++) {
      const rejection = take(items[index]);
      if (rejection) outcome.rejected.push({ ...rejection, list, index });
      else taken += 1;
    }
    return taken;
  };
  const { settings, calibration } = project;
  const refusals = [
    project.classes.declare(chunk.classes ?? []),
    chunk.settings ? project.configure(chunk.settings) : project.classes.declare(settings.classes),
  ];
  outcome.rejected.push(...refusals.filter((refusal) => refusal !== undefined));
  project.grow();
  if (project.settings.targetConfidence !== settings.targetConfidence) labeller.retarget(outcome);

  const operator = new Operator(parts, outcome);
  each('workers', chunk.workers, (change) => operator.change(change));
  operator.finish();
  const ballots = new Ballots(parts, outcome);
  each('gold', chunk.gold, (answer) => ballots.gold(answer));
  const refs = new Refs(project);
  const { task, worker, label } = chunk.columns ?? {};
  const votes =
    task && worker && label
      ? Array.from(task.codes, (code, row) => ({
          task: task.values[code],
          worker: worker.values[worker.codes[row]],
          label: label.values[label.codes[row]],
        }))
      : chunk.votes;
  outcome.accepted += each('votes', votes, (vote) => ballots.vote(vote) ?? refs.remember(vote));
  const retractions = chunk.withdraw?.flatMap((ref) => refs.take(ref) ?? []);
  outcome.accepted += each('votes', retractions, (vote) => ballots.vote(vote));
  each('audits', chunk.audits, (answer) => audit(parts, answer));
  each('predictions', chunk.predictions, (prediction) => predict(parts, prediction));

  const isReconfigured =
    chunk.settings !== undefined && JSON.stringify(settings) !== JSON.stringify(project.settings);
  if (chunk.flush) reviewer.flush(outcome);
  else if (isReconfigured || auditor.isDue) {
    auditor.calibrate();
    if (isReconfigured || calibration || project.calibration) {
      for (const task of project.tasks.window) labeller.touch(task);
    }
  }
  labeller.publishPending(outcome);
  reporter.publishPending(outcome, chunk.flush === true);
  project.alerts.publishPending(outcome);
}

/** Its label may name a class that no vote has. That class is not learnt, since an audit never trains. */
function audit({ project }: Parts, { task, label }: Answer): Rejection | undefined {
  const rejection = project.classes.check([label]);
  if (rejection || project.audits.entries.get(task) === label) return rejection;
  project.audits.set(task, label, LIMITS.audits);
  project.counters.newAudits += 1;
  return undefined;
}

function predict({ project }: Parts, { task, model, label }: Prediction): Rejection | undefined {
  const { classes, classifiers, predictions } = project;
  const rejection = classes.check([label]);
  if (rejection) return rejection;
  if (!classifiers.hasRoomFor(model))
    return { reason: 'limit', message: `a project grades ${LIMITS.models} models` };
  const classifier = classifiers.indexOf(model);
  const others = predictions.entries.get(task)?.filter(([other]) => other !== classifier) ?? [];
  predictions.set(task, [...others, [classifier, label]], LIMITS.predictions);
  return undefined;
}
