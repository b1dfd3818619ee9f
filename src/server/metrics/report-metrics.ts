import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Gauge, type Registry } from 'prom-client';
import type { AnswerName } from '../../messages/answers.js';
import type { Estimate, ProjectReport, ProjectView } from '../../messages/project-view.js';
import { BusyError, NotOwnerError, type Service } from '../../service/service.js';

/** Users name the classes, the graded models and the rules too, so only this many of each get series. */
export const MOST_NAMES = 10;

/** A report reads its project's whole window, and votes wait meanwhile. */
const WORK_MS = 250;
/** A query waits for the batch in hand, however long that takes. A scrape gives the last reports instead. */
const WAIT_MS = 50;

type Sample = [value: number | null, labels?: Record<string, string>];

interface Report extends ProjectReport {
  answer: AnswerName;
}

interface Figure {
  help: string;
  labels?: string[];
  samples(report: Report): Sample[];
}

const FIGURES: Record<string, Figure> = {
  bila_project_info: {
    help: "Always 1. Its labels are the project's kind of answer, and the distance behind its agreement.",
    labels: ['answer', 'distance'],
    samples: ({ answer, alphaDistance }) => [[1, { answer, distance: alphaDistance }]],
  },
  bila_votes_per_task: {
    help: 'The mean number of votes on a task, or of comparisons of an item.',
    samples: ({ votesPerTask }) => [[votesPerTask]],
  },
  bila_agreement: { help: "Krippendorff's alpha of the votes.", samples: ({ alpha }) => [[alpha]] },
  bila_expected_accuracy: {
    help: 'The mean confidence of the labels.',
    samples: ({ expectedAccuracy }) => [[expectedAccuracy]],
  },
  bila_audits: { help: 'Audited tasks that have a label from votes.', samples: ({ audits }) => [[audits]] },
  bila_audited_accuracy: {
    help: 'The accuracy of the labels on audits: its value, and the low and high ends of its 95% interval.',
    labels: ['bound'],
    samples: ({ auditedAccuracy }) => (auditedAccuracy ? bounds(auditedAccuracy) : []),
  },
  bila_known_answers: {
    help: "The gold and audits behind the labels' confidence and the workers' figures.",
    samples: ({ knownAnswers }) => [[knownAnswers]],
  },
  bila_certified_labels: {
    help: 'Labels that audits vouch for.',
    samples: ({ certified }) => [[certified.labels]],
  },
  bila_class_share: {
    help: "A class's share of the labels.",
    labels: ['class'],
    samples: ({ classes }) =>
      largest(classes, ({ share }) => share).map(({ name, share }) => [share, { class: name }]),
  },
  bila_confused_share: {
    help: "A pair of classes' share of all disagreement between voters.",
    labels: ['class', 'other'],
    samples: ({ confused }) =>
      largest(confused, ({ share }) => share).map(({ classes: [one, other], share }) => [
        share,
        { class: one, other },
      ]),
  },
  bila_worker_statuses: {
    help: 'Workers by status.',
    labels: ['status'],
    samples: ({ workerStatuses }) =>
      Object.entries(workerStatuses).map(([status, count]) => [count, { status }]),
  },
  bila_source_weight: {
    help: 'The weight that a learner, a model, the links or a rule has earned. At 0 it changes no label.',
    labels: ['source'],
    samples: ({ sources }) =>
      largest(sources, ({ weight }) => weight).map(({ source, weight }) => [weight, { source }]),
  },
  bila_inferred_labels: {
    help: 'Labels of tasks that have no vote.',
    samples: ({ sources, inferred }) => (sources.length > 0 ? [[inferred]] : []),
  },
  bila_contradicted_labels: {
    help: "Labels whose task's features speak clearly against its votes.",
    samples: ({ sources, contradicted }) => (sources.length > 0 ? [[contradicted]] : []),
  },
  bila_graded_accuracy: {
    help: "The accuracy of a classifier's predictions, with bounds as for audits.",
    labels: ['model', 'bound'],
    samples: ({ models }) =>
      largest(models, ({ predictions }) => predictions).flatMap(({ model, accuracy }) =>
        bounds(accuracy, { model }),
      ),
  },
};

/** Project reports as gauges. A report is made at a scrape, and only if its project has changed. */
export class ReportMetrics {
  readonly #gauges: [Gauge, Figure][];
  readonly #reports = new Map<string, Report>();
  /** Oldest first, so that each project gets its turn when one scrape cannot serve all. */
  readonly #stale = new Set<string>();
  #refreshing?: Promise<void>;

  constructor(registry: Registry) {
    this.#gauges = Object.entries(FIGURES).map(([name, figure]) => {
      const labelNames = ['project', ...(figure.labels ?? [])];
      return [new Gauge({ name, help: figure.help, labelNames, registers: [registry] }), figure];
    });
  }

  changed(project: string): void {
    this.#stale.add(project);
  }

  forget(project: string): void {
    this.#stale.delete(project);
    this.#reports.delete(project);
  }

  async collect(service: Service): Promise<void> {
    this.#refreshing ??= this.#refresh(service).finally(() => (this.#refreshing = undefined));
    await Promise.race([this.#refreshing, sleep(WAIT_MS, undefined, { ref: false })]);
    for (const [gauge, figure] of this.#gauges) {
      gauge.reset();
      for (const [project, report] of this.#reports) {
        for (const [value, labels] of figure.samples(report)) {
          if (value !== null) gauge.set({ project, ...labels }, value);
        }
      }
    }
  }

  async #refresh(service: Service): Promise<void> {
    let worked = 0;
    const take = (view: ProjectView | undefined): void => {
      const began = performance.now();
      if (view && this.#stale.delete(view.project))
        this.#reports.set(view.project, { ...view.report(), answer: view.settings.answer });
      worked += performance.now() - began;
    };
    for (const project of [...this.#stale]) {
      if (worked > WORK_MS) return;
      await service.read(project, take).catch((error: unknown) => {
        if (!(error instanceof BusyError || error instanceof NotOwnerError)) throw error;
      });
      await nextTurn();
    }
  }
}

function bounds({ value, low, high }: Estimate, labels: Record<string, string> = {}): Sample[] {
  return Object.entries({ value, low, high }).map(([bound, figure]) => [figure, { ...labels, bound }]);
}

function largest<T>(items: T[], size: (item: T) => number): T[] {
  return items.toSorted((a, b) => size(b) - size(a)).slice(0, MOST_NAMES);
}
