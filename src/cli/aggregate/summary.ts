import type { Chunk } from '../../messages/chunk.js';
import type { Outcome } from '../../messages/outcome.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { AlertRecord } from '../../messages/records.js';
import { counted, listed, quote } from '../../messages/wording.js';
import { countsOf, reportLines } from './report-lines.js';

const ALERTS_SHOWN = 5;
const PROJECTS_SHOWN = 10;

/** What a run of `bila aggregate` made of its input, in a few lines for a person. */
export class AggregateSummary {
  accepted = 0;
  readonly #warnings: string[] = [];
  /** By project, the tasks that have gold or an audit. */
  readonly #known = new Map<string, Set<string>>();
  #earlierVotes = 0;
  #backend = '';
  #views: ProjectView[] = [];

  /** `earlier` is the project as the state held it. */
  opened(earlier: ProjectView | undefined, wantedModel: string | undefined, backend: string): void {
    this.#backend = backend;
    if (!earlier) return;
    this.#earlierVotes += earlier.totals().votes;
    const { model } = earlier.settings;
    if (model !== (wantedModel ?? model)) {
      this.#warnings.push(
        `the project ${quote(earlier.project)} keeps the model that it began with, ${model}`,
      );
    }
  }

  pushed({ project, gold = [], audits = [] }: Chunk, { accepted }: Outcome): void {
    this.accepted += accepted;
    if (gold.length + audits.length === 0) return;
    const tasks = this.#known.get(project) ?? new Set();
    for (const { task } of [...gold, ...audits]) tasks.add(task);
    this.#known.set(project, tasks);
  }

  finished(views: ProjectView[]): void {
    this.#views = views;
  }

  lines(): string[] {
    const standing = this.#views.reduce((sum, view) => sum + view.totals().votes, 0);
    const spent = this.#earlierVotes + this.accepted - standing;
    const raised = this.#views.flatMap(standingAlerts);
    const alerts = raised.slice(0, ALERTS_SHOWN).map(({ message }) => `alert: ${message}`);
    const moreAlerts = raised.length - alerts.length;
    const moreProjects = this.#views.length - PROJECTS_SHOWN;
    return [
      ...[
        ...this.#warnings,
        ...this.#views.flatMap((view) => [
          ...this.#unmatched(view),
          ...this.#unheard(view),
          ...this.#doubts(view),
        ]),
      ].map((text) => `warning: ${text}`),
      ...alerts,
      ...(moreAlerts > 0
        ? [`and ${counted(moreAlerts, 'more alert')}; see --workers or --report FILE.html`]
        : []),
      ...(this.#earlierVotes > 0 ? [`resumed from ${counted(this.#earlierVotes, 'earlier vote')}`] : []),
      ...(spent > 0
        ? [`${counted(spent, 'vote')} did not stand: repeated, replaced, retracted or abstaining`]
        : []),
      ...this.#views.slice(0, PROJECTS_SHOWN).flatMap((view) => this.#result(view)),
      ...(moreProjects > 0 ? [`and ${counted(moreProjects, 'more project')}`] : []),
    ];
  }

  #result(view: ProjectView): string[] {
    const report = view.report();
    const { tasks, labels, workers, votes, model } = report;
    const { answer } = view.settings;
    const classes =
      answer === 'class' || view.classes.length > 0
        ? `, ${counted(view.classes.length, 'class', 'classes')}`
        : '';
    const headline =
      `${counted(tasks, answer === 'pair' ? 'item' : 'task')}${tasks > 0 ? ` (${countsOf(labels)})` : ''}, ${counted(workers, 'worker')}, ` +
      `${counted(votes, 'vote')}${classes}; ` +
      (answer === 'class' ? `model ${model}` : `answers of the kind ${answer},`) +
      ` on the ${this.#backend} backend`;
    return this.#views.length > 1 ? [`${view.project}: ${headline}`] : [headline, ...reportLines(view)];
  }

  #doubts(view: ProjectView): string[] {
    const where = this.#views.length > 1 ? `${view.project}: ` : '';
    return view.report().warnings.map(({ message }) => where + message);
  }

  #unheard(view: ProjectView): string[] {
    const graded = view.report().models.map(({ model }) => model);
    const unheard = view.settings.learnFrom.filter((model) => !graded.includes(model));
    if (unheard.length === 0) return [];
    const others = graded.length > 0 ? `; the models are ${listed(graded.map(quote))}` : '';
    return [
      `--learn-from names ${listed(unheard.map(quote))}, and no prediction of a labelled task does${others}`,
    ];
  }

  /** Known answers for tasks that nobody voted on usually spell their ids another way. */
  #unmatched(view: ProjectView): string[] {
    // A known comparison is of use even if no worker made it.
    if (view.settings.answer === 'pair') return [];
    const unmatched = [...(this.#known.get(view.project) ?? [])].filter((task) => !view.label(task)?.votes);
    if (unmatched.length === 0) return [];
    return [
      `no votes match the known answers of ${counted(unmatched.length, 'task')}: ${listed(unmatched.map(quote), 3)}`,
    ];
  }
}

/** The latest alert of each kind on each worker, if it still holds. One who was cleared is not accused again here. */
function standingAlerts(view: ProjectView): AlertRecord[] {
  const seen = new Set<string>();
  return [...view.alerts()].filter(({ kind, workers }) => {
    if (kind === 'constraint') return true;
    const unseen = workers.filter((id) => !seen.has(`${kind} ${id}`));
    for (const id of unseen) seen.add(`${kind} ${id}`);
    return unseen.some((id) => {
      const report = view.worker(id);
      if (kind === 'correlated') return report?.correlatedWith.length;
      return kind === 'degraded' ? report?.degraded : report?.status === kind;
    });
  });
}
