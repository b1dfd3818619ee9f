import { Counter, Gauge, type Registry } from 'prom-client';
import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import type { ProjectTotals } from '../../messages/project-view.js';
import { ALERT_KINDS, type AlertRecord, LABEL_STATUSES } from '../../messages/records.js';
import type { ChunkTally } from '../../service/observer.js';
import type { Service } from '../../service/service.js';
import { ReportMetrics } from './report-metrics.js';

/** Producers name the projects, so without a cap they would decide how many series Prometheus has to keep. */
export const NAMED_PROJECTS = 100;
const OTHER_PROJECTS = '(other)';

/** The metrics that have a `project` label. */
export class ProjectMetrics {
  readonly #held = new Map<string, ProjectTotals>();
  /** The projects with a label of their own. One that leaves keeps its counters until its place is needed. */
  readonly #named = new Set<string>();
  readonly #counters: Record<'votes' | 'chunks', Counter>;
  readonly #alerts: Counter;
  readonly #reports: ReportMetrics;
  readonly #gauges: Record<'projects' | 'votes' | 'workers' | 'remembered' | 'labels', Gauge>;

  constructor(registry: Registry) {
    const registers = [registry];
    const counter = (name: string, help: string, labelNames = ['project']): Counter =>
      new Counter({ name, help, labelNames, registers });
    const gauge = (name: string, help: string, labelNames = ['project']): Gauge =>
      new Gauge({ name, help, labelNames, registers });
    this.#counters = {
      votes: counter('bila_votes_total', 'Votes taken and committed, repeats and replacements included.'),
      chunks: counter('bila_chunks_total', 'Chunks committed.'),
    };
    this.#alerts = counter('bila_alerts_total', 'Alerts raised.', ['project', 'kind']);
    this.#gauges = {
      projects: gauge('bila_projects', 'Projects that this instance holds.', []),
      votes: gauge('bila_standing_votes', 'Votes that stand. A replaced vote counts once.'),
      workers: gauge('bila_workers', 'Workers known.'),
      remembered: gauge('bila_remembered_tasks', 'Tasks in the window that is trained on and re-scored.'),
      labels: gauge('bila_labels', 'Tasks by the status of their label.', ['project', 'status']),
    };
    this.#reports = new ReportMetrics(registry);
    this.#name(DEFAULT_PROJECT);
  }

  count({ project, votes }: ChunkTally): void {
    if (!this.#held.has(project)) this.#name(project);
    const labels = { project: this.#label(project) };
    this.#counters.votes.inc(labels, votes);
    this.#counters.chunks.inc(labels);
  }

  countAlert({ project, kind }: Pick<AlertRecord, 'project' | 'kind'>): void {
    this.#alerts.inc({ project: this.#label(project), kind });
  }

  hold(project: string, totals: ProjectTotals | undefined): void {
    if (totals && !this.#held.has(project)) this.#name(project);
    if (totals) this.#held.set(project, totals);
    else this.#held.delete(project);
    // The figures of several reports have no sum, so a project without a label has none.
    if (totals && this.#named.has(project)) this.#reports.changed(project);
    else this.#reports.forget(project);
  }

  /** Brings the gauges up to date, for a scrape. */
  async collect(service: Service): Promise<void> {
    await this.#reports.collect(service);
    const { projects, votes, workers, remembered, labels } = this.#gauges;
    for (const gauge of Object.values(this.#gauges)) gauge.reset();
    projects.set(this.#held.size);
    for (const [name, totals] of this.#held) {
      const project = this.#label(name);
      votes.inc({ project }, totals.votes);
      workers.inc({ project }, totals.workers);
      remembered.inc({ project }, totals.remembered);
      for (const status of LABEL_STATUSES) labels.inc({ project, status }, totals.labels[status]);
    }
  }

  #label(project: string): string {
    return this.#named.has(project) ? project : OTHER_PROJECTS;
  }

  /** Gives a project a label of its own, if there is room. */
  #name(project: string): void {
    if (this.#named.has(project)) return;
    if (this.#named.size >= NAMED_PROJECTS) {
      const gone = [...this.#named].find((other) => !this.#held.has(other));
      if (gone === undefined) return;
      this.#named.delete(gone);
      for (const counter of Object.values(this.#counters)) counter.remove({ project: gone });
      for (const kind of ALERT_KINDS) this.#alerts.remove({ project: gone, kind });
    }
    this.#named.add(project);
    for (const counter of Object.values(this.#counters)) counter.inc({ project }, 0);
    for (const kind of ALERT_KINDS) this.#alerts.inc({ project, kind }, 0);
  }
}
