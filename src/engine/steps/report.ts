import { rounded } from '../../maths/rounding.js';
import { WORKER_STATUSES, type WorkerStatus } from '../../messages/records.js';
import { statusFinding } from '../findings.js';
import { assessmentOf, tasksIn, WorkerRevision } from '../queries/worker-record.js';
import type { Project } from '../state/project.js';
import type { Pass } from './pass.js';

/** A report is published again when its votes have moved by this share, or its accuracy by this much. */
const NOTICEABLE = { votes: 0.1, accuracy: 0.02 };

/** Publishes a worker's report when it has changed noticeably, with an alert when an accusation begins or ends. */
export function report(pass: Pass, worker: number, exact: boolean): void {
  const { project } = pass;
  const { workers } = project;
  const { votes, banned, reportStatus, reportVotes, reportJudged, reportAccuracy, reportTasks } =
    workers.columns;
  const news = workers.takeNews(worker);
  const before = workers.reportStatusOf(worker);
  // A worker who has only been declared, or has only abstained, has no report yet.
  if (!before && votes[worker] === 0 && !banned[worker]) return;
  const judged = workers.reportedFor(worker).countOf(worker) + workers.alone.countOf(worker);
  const least = leastChange(project);
  const isFar = (now: number, then: number): boolean =>
    Math.abs(now - then) > (exact ? 0 : Math.max(least, NOTICEABLE.votes * then));
  const hasMoved =
    !before ||
    news === 'urgent' ||
    isFar(votes[worker], reportVotes[worker]) ||
    isFar(judged, reportJudged[worker]);
  if (!hasMoved && !(news === 'rejudged' && (exact || judged >= least))) return;

  const assessment = assessmentOf(project, worker);
  const { status } = assessment;
  const accuracy = rounded(assessment.rating.accuracy.value);
  const tasks = tasksIn(project);
  const differs = exact
    ? accuracy !== reportAccuracy[worker] || tasks !== reportTasks[worker]
    : Math.abs(accuracy - reportAccuracy[worker]) > NOTICEABLE.accuracy;
  if (!hasMoved && !differs && status === before) return;
  reportStatus[worker] = WORKER_STATUSES.indexOf(status) + 1;
  reportVotes[worker] = votes[worker];
  reportJudged[worker] = judged;
  reportAccuracy[worker] = accuracy;
  reportTasks[worker] = tasks;
  workers.changed(worker);

  const isNews = status !== before && (accuses(status) || accuses(before));
  if (pass.options.quiet && !isNews) return;
  const revision = new WorkerRevision(project, worker, assessment);
  if (!pass.options.quiet) pass.outcome.revisions.push(revision);
  if (isNews) project.alerts.raise(statusFinding(revision.record(), judged, revision.figures().favourite));
}

/** Votes that a report must move by. A large crowd is mostly passers-by, and with many classes each report is large. */
function leastChange({ workers, classes, kind }: Project): number {
  const cells = kind.labels.classesOf ? 0 : classes.names.length ** 2;
  return Math.min(10, Math.max(workers.size / 1000, cells / 200));
}

function accuses(status: WorkerStatus | undefined): boolean {
  return status === 'spammer' || status === 'swapped';
}
