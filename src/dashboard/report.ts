import { gzipSync } from 'node:zlib';
import type { ProjectView } from '../messages/project-view.js';
import { taskDetailOf } from './answers/details.js';
import { LabelScan } from './answers/digest.js';
import { pageDocument } from './document.js';
import { CSV_LINES } from './downloads.js';
import { AlertsByWorker, classesOf, overviewOf } from './overview.js';
import type { Saved, SavedProject } from './saved.js';
import { DOWNLOADS, type TaskDetail, type WorkerDetail } from './source.js';
import type { TaskRow } from './tables/tasks.js';
import { isFlagged, type WorkerRow, workerRow } from './tables/workers.js';

/** Characters before compression. They keep a report small enough to mail, and quick to open. */
const ROOM = { workers: 5e6, tasks: 5e6, download: 8e6 };

/** The dashboard and a project's data as one file of HTML, which needs no service and no network. */
export function reportHtml(view: ProjectView | undefined): string {
  const saved: Saved = { savedAt: new Date().toISOString(), project: view && save(view) };
  return pageDocument({ saved: gzipSync(writerOf(view)(saved)).toString('base64') }).html;
}

function save(view: ProjectView): SavedProject {
  const overview = overviewOf(view);
  const workers: WorkerRow[] = [];
  for (const record of view.workers()) workers.push(workerRow(record));
  const scan = new LabelScan();
  for (const record of view.labels()) scan.add(record);
  const { rows: doubts, counts, digest } = scan.result();
  const toJson = writerOf(view);
  const downloads: SavedProject['downloads'] = {};
  for (const table of DOWNLOADS) {
    const { taken, all } = fit(CSV_LINES[table](view), ROOM.download, (line) => line);
    if (all) downloads[table] = taken.join('');
  }
  return {
    overview: { ...overview, digest },
    workers,
    doubts,
    counts,
    classes: classesOf(view),
    workerDetails: fit(workerDetails(view, workers), ROOM.workers, toJson).taken,
    taskDetails: fit(taskDetails(view, doubts), ROOM.tasks, toJson).taken,
    downloads,
  };
}

function* workerDetails(view: ProjectView, rows: WorkerRow[]): Generator<WorkerDetail> {
  const alerts = new AlertsByWorker();
  for (const alert of view.alerts()) alerts.add(alert);
  const byNeed = (first: WorkerRow, second: WorkerRow): number =>
    Number(isFlagged(second)) - Number(isFlagged(first)) || second.votes - first.votes;
  for (const { worker } of rows.toSorted(byNeed)) {
    yield { record: view.worker(worker)!, alerts: alerts.result().get(worker) ?? [] };
  }
}

function* taskDetails(view: ProjectView, doubts: TaskRow[]): Generator<TaskDetail> {
  const first = new Set(doubts.map(({ task }) => task));
  for (const task of first) yield taskDetailOf(view, view.label(task)!);
  for (const record of view.labels()) if (!first.has(record.task)) yield taskDetailOf(view, record);
}

/** The first items, for as long as their text fits in `room`. */
function fit<Item>(
  items: Iterable<Item>,
  room: number,
  textOf: (item: Item) => string,
): { taken: Item[]; all: boolean } {
  const taken: Item[] = [];
  for (const item of items) {
    room -= textOf(item).length;
    if (room < 0) return { taken, all: false };
    taken.push(item);
  }
  return { taken, all: true };
}

/** The page shows no more digits of a chance, and further ones would not compress. Other answers have any scale. */
function writerOf(view: ProjectView | undefined): (data: object) => string {
  const rounded = (_key: string, value: unknown): unknown =>
    typeof value === 'number' ? Math.round(value * 1e5) / 1e5 : value;
  return (data) => JSON.stringify(data, view?.settings.answer === 'class' ? rounded : undefined);
}
