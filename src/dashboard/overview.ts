import type { ProjectView } from '../messages/project-view.js';
import type { AlertRecord } from '../messages/records.js';
import { classesInOrder } from '../formats/results/tables.js';
import type { Overview } from './source.js';
import { baselineOf } from './tables/baseline.js';

const PROJECT_ALERTS = 12;
const WORKER_ALERTS = 6;
const TASKS_AT_A_TIME = 1000;

export function overviewOf(view: ProjectView): Overview {
  const alerts: AlertRecord[] = [];
  for (const alert of view.alerts()) if (alerts.push(alert) === PROJECT_ALERTS) break;
  const { answer, targetConfidence, maxVotes, closed } = view.settings;
  const report = view.report();
  const places = new Map(classesInOrder(view).map((name, at) => [name, at]));
  const classes =
    answer === 'ordinal'
      ? report.classes.toSorted((first, second) => places.get(first.name)! - places.get(second.name)!)
      : report.classes;
  return {
    answer,
    report: { ...report, classes },
    settings: { targetConfidence, maxVotes, closed },
    alerts,
    baseline: baselineOf(answer, report),
  };
}

/** Each worker's latest alerts, from a project's alerts given newest first. */
export class AlertsByWorker {
  readonly #alerts = new Map<string, AlertRecord[]>();

  add(alert: AlertRecord): void {
    for (const worker of alert.workers) {
      const newer = this.#alerts.get(worker) ?? [];
      if (newer.length < WORKER_ALERTS) this.#alerts.set(worker, [...newer, alert]);
    }
  }

  result(): ReadonlyMap<string, AlertRecord[]> {
    return this.#alerts;
  }
}

/** How many tasks have no label yet, a page of the project's tasks at a time. */
export function* unlabelledIn(view: ProjectView): Iterable<number> {
  for (let from: number | null = 0; from !== null;) {
    const { items, next } = view.listTasks({ maxVotes: 0 }, { from, limit: TASKS_AT_A_TIME });
    yield items.filter(({ label }) => label === null).length;
    from = next;
  }
}

/** The classes by which tasks can be filtered. */
export function classesOf(view: ProjectView): string[] {
  return ['number', 'pair', 'text', 'mask'].includes(view.settings.answer) ? [] : classesInOrder(view);
}
