import type { ProjectView } from '../messages/project-view.js';
import type { AlertRecord, LabelRecord, WorkerRecord } from '../messages/records.js';
import type { Service } from '../service/service.js';
import { ask } from '../server/route.js';
import { AlertsByWorker, overviewOf, unlabelledIn } from './overview.js';
import { type Slice, slices } from '../server/long-answers/slices.js';
import { LabelScan } from './answers/digest.js';
import type { OfKind, Overview } from './source.js';
import { type Collector, CachedScan } from './cached-scan.js';
import type { Queue } from './review/reasons.js';
import { auditQueue, type Doubtful, doubtfulIn, ReviewQueue } from './review/queue.js';
import type { Baseline } from './tables/baseline.js';
import { LeastConfident, type TaskFilter } from './tables/tasks.js';
import { type WorkerRow, workerRow, WorkerTable } from './tables/workers.js';

/** The filters of tasks whose lists are kept. */
const MOST_FILTERS = 16;

type FilteredScan = CachedScan<LabelRecord, ReturnType<LeastConfident['result']>>;

/** All that is costly to read from a project, shared by everyone who is looking at it. */
interface WatchedProject extends OfKind {
  overview: CachedScan<Overview, Overview | undefined>;
  workers: CachedScan<WorkerRecord, WorkerTable>;
  labels: CachedScan<LabelRecord, ReturnType<LabelScan['result']>>;
  alerts: CachedScan<AlertRecord, ReadonlyMap<string, AlertRecord[]>>;
  review: CachedScan<Doubtful, ReturnType<ReviewQueue['result']>>;
  audit: CachedScan<Queue, Queue | undefined>;
  unlabelled: CachedScan<number, number>;
  filtered(filter: TaskFilter): FilteredScan;
}

// By view, so that nothing outlives a project that was deleted, restored or handed to another instance.
const watched = new WeakMap<ProjectView, WatchedProject>();

export function watch(service: Service, project: string): Promise<WatchedProject> {
  const scan = <Item, Result>(
    list: (view: ProjectView) => Iterable<Item>,
    begin: () => Collector<Item, Result>,
  ): CachedScan<Item, Result> => new CachedScan(() => slices(service, project, list), begin);
  const begin = ({ settings }: ProjectView): WatchedProject => {
    const overview = scan((view) => [overviewOf(view)], lastItem<Overview>);
    const filters = new Map<string, FilteredScan>();
    let baseline: Baseline | undefined;
    async function* workers(): AsyncGenerator<Slice<WorkerRecord>> {
      baseline = (await overview.get()).result?.baseline;
      yield* slices(service, project, (view) => view.workers());
    }
    return {
      answer: settings.answer,
      overview,
      workers: new CachedScan(workers, () => workerTable(() => baseline)),
      labels: scan(
        (view) => view.labels(),
        () => new LabelScan(),
      ),
      alerts: scan(
        (view) => view.alerts(),
        () => new AlertsByWorker(),
      ),
      review: scan(doubtfulIn, () => new ReviewQueue()),
      audit: scan((view) => [auditQueue(view)], lastItem<Queue>),
      unlabelled: scan(unlabelledIn, total),
      filtered({ status, label }) {
        const key = `${status} ${label}`;
        const kept =
          filters.get(key) ??
          scan(
            (view) => view.labels(),
            () => new LeastConfident({ status, label }),
          );
        if (filters.set(key, kept).size > MOST_FILTERS) filters.delete([...filters.keys()][0]);
        return kept;
      },
    };
  };
  return ask(service, project, (view) => {
    // A chunk that deletes a project and begins it again leaves the same view.
    if (watched.get(view)?.answer !== view.settings.answer) watched.set(view, begin(view));
    return watched.get(view)!;
  });
}

function lastItem<Item>(): Collector<Item, Item | undefined> {
  let last: Item | undefined;
  return { add: (item) => (last = item), result: () => last };
}

function total(): Collector<number, number> {
  let sum = 0;
  return { add: (part) => (sum += part), result: () => sum };
}

function workerTable(baseline: () => Baseline | undefined): Collector<WorkerRecord, WorkerTable> {
  const rows: WorkerRow[] = [];
  return {
    add: (record) => rows.push(workerRow(record)),
    result: () => new WorkerTable(rows, baseline()),
  };
}
