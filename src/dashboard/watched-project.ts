import type { ProjectView } from '../messages/project-view.js';
import type { AlertRecord, LabelRecord, WorkerRecord } from '../messages/records.js';
import type { Service } from '../service/service.js';
import { ask } from '../server/route.js';
import { AlertsByWorker, overviewOf } from './overview.js';
import { slices } from '../server/slices.js';
import { LabelScan } from './answers/digest.js';
import type { OfKind, Overview } from './source.js';
import { type Collector, CachedScan } from './cached-scan.js';
import { type WorkerRow, workerRow, WorkerTable } from './tables.js';

/** All that is costly to read from a project, shared by everyone who is looking at it. */
interface WatchedProject extends OfKind {
  overview: CachedScan<Overview, Overview | undefined>;
  workers: CachedScan<WorkerRecord, WorkerTable>;
  labels: CachedScan<LabelRecord, ReturnType<LabelScan['result']>>;
  alerts: CachedScan<AlertRecord, ReadonlyMap<string, AlertRecord[]>>;
}

// By view, so that nothing outlives a project that was deleted, restored or handed to another instance.
const watched = new WeakMap<ProjectView, WatchedProject>();

export function watch(service: Service, project: string): Promise<WatchedProject> {
  const scan = <Item, Result>(
    list: (view: ProjectView) => Iterable<Item>,
    begin: () => Collector<Item, Result>,
  ): CachedScan<Item, Result> => new CachedScan(() => slices(service, project, list), begin);
  const begin = ({ settings }: ProjectView): WatchedProject => ({
    answer: settings.answer,
    overview: scan((view) => [overviewOf(view)], lastItem<Overview>),
    workers: scan((view) => view.workers(), workerTable),
    labels: scan(
      (view) => view.labels(),
      () => new LabelScan(),
    ),
    alerts: scan(
      (view) => view.alerts(),
      () => new AlertsByWorker(),
    ),
  });
  return ask(service, project, (view) => {
    if (!watched.has(view)) watched.set(view, begin(view));
    return watched.get(view)!;
  });
}

function lastItem<Item>(): Collector<Item, Item | undefined> {
  let last: Item | undefined;
  return { add: (item) => (last = item), result: () => last };
}

function workerTable(): Collector<WorkerRecord, WorkerTable> {
  const rows: WorkerRow[] = [];
  return { add: (record) => rows.push(workerRow(record)), result: () => new WorkerTable(rows) };
}
