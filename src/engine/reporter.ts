import { totalOf } from './counters.js';
import { statusFinding } from './findings.js';
import type { Draft } from './draft.js';
import type { Project } from './project.js';
import type { WorkerStatus } from '../messages/records.js';
import { workerRecord } from './worker-record.js';
import type { Worker } from './worker.js';

/** A report is published again when its votes have moved by this share, or its accuracy by this much. */
const NOTICEABLE = { votes: 0.1, accuracy: 0.02 };

/** Publishes a worker's report when it has changed noticeably, with an alert when an accusation begins or ends. */
export class Reporter {
  readonly #project: Project;
  #pending: Worker[] = [];

  constructor(project: Project) {
    this.#project = project;
  }

  /** The worker's votes or table changed. */
  touch(worker: Worker): void {
    if (!worker.pending) this.#pending.push(worker);
    worker.pending = true;
    this.#project.roster.changed(worker);
  }

  /** The worker's table may have changed anywhere. */
  reconsider(worker: Worker): void {
    worker.rejudged = true;
    this.touch(worker);
  }

  /** The worker's report is published with this chunk. */
  announce(worker: Worker): void {
    worker.urgent = true;
    this.touch(worker);
  }

  /** With `exact`, any change is published. */
  publishPending(outcome: Draft, exact: boolean): void {
    for (const worker of this.#pending) {
      if (this.#project.roster.get(worker.id) === worker) this.#consider(worker, outcome, exact);
      worker.pending = worker.rejudged = worker.urgent = false;
    }
    this.#pending = [];
  }

  #consider(worker: Worker, outcome: Draft, exact: boolean): void {
    const { published, votes } = worker;
    const judged = worker.judgements.count;
    // A worker who has only been declared, or has only abstained, has no report yet.
    if (!published && votes === 0 && !worker.banned) return;
    const least = leastChange(this.#project);
    const isFar = (now: number, before: number): boolean =>
      Math.abs(now - before) > (exact ? 0 : Math.max(least, NOTICEABLE.votes * before));
    const hasMoved =
      !published || worker.urgent || isFar(votes, published.votes) || isFar(judged, published.judged);
    if (!hasMoved && !(worker.rejudged && (exact || judged >= least))) return;
    const record = workerRecord(this.#project, worker);
    const tasks = totalOf(this.#project.counters.labels);
    const { accuracy = 0, status = 'unknown' } = published ?? {};
    const differs = exact
      ? record.accuracy !== accuracy || tasks !== published?.tasks
      : Math.abs(record.accuracy - accuracy) > NOTICEABLE.accuracy;
    if (!hasMoved && !differs && record.status === status) return;
    worker.published = { votes, judged, accuracy: record.accuracy, status: record.status, tasks };
    outcome.records.push(record);
    if (record.status !== status && (accuses(record.status) || accuses(status))) {
      this.#project.alerts.raise(statusFinding(record, judged));
    }
  }
}

/** Votes that a report must move by. A large crowd is mostly passers-by, and with many classes each report is large. */
function leastChange({ roster, classes }: Project): number {
  return Math.min(10, Math.max(roster.size / 1000, classes.names.length ** 2 / 200));
}

function accuses(status: WorkerStatus): boolean {
  return status === 'spammer' || status === 'swapped';
}
