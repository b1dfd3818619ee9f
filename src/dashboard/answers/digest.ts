// What a project's labels come to, for answers that are no class.
import type { Polygon } from '../../messages/answers.js';
import type { LabelRecord } from '../../messages/records.js';
import { outlinesOf } from '../../formats/exports/outlines.js';
import { signedArea } from '../../formats/exports/pictures.js';
import { LeastConfident, hasStatus, TASK_FILTERS, type TaskCounts, type TaskRow } from '../tables/tasks.js';

const SAMPLE = 1000;
const CLASSES = 5;
const LEADERS = 6;

export interface Digest {
  labels: number;
  /** Those that say "nothing here". */
  empty: number;
  /** Labels, spans or boxes: in all, how many classes they have, and the commonest of those. */
  marks: number;
  classes: number;
  commonest: [name: string, marks: number][];
  /** Of an even sample of the labels: a value, a count of boxes, spans or doubtful words, or a mask's share of doubt. */
  sample: number[];
  /** The best of the items that were compared. */
  leaders: TaskRow[];
}

/** All that is kept from one reading of the labels. */
export class LabelScan {
  readonly #listed = new LeastConfident();
  readonly #marks = new Map<string, number>();
  readonly #counts = Object.fromEntries(TASK_FILTERS.map((status) => [status, 0])) as TaskCounts;
  #sample: number[] = [];
  #stride = 1;
  #labels = 0;
  #empty = 0;

  add(record: LabelRecord): void {
    this.#listed.add(record);
    for (const status of TASK_FILTERS) if (hasStatus(record, status)) this.#counts[status]++;
    const { labels, spans, boxes, polygons, text } = record;
    if ((labels ?? spans ?? boxes ?? polygons ?? text)?.length === 0) this.#empty++;
    for (const name of labels ?? (spans ?? boxes)?.map(({ label }) => label) ?? [])
      this.#marks.set(name, (this.#marks.get(name) ?? 0) + 1);
    const measure = this.#labels++ % this.#stride === 0 ? measureOf(record) : undefined;
    if (measure === undefined || this.#sample.push(measure) < 2 * SAMPLE) return;
    this.#sample = this.#sample.filter((_, at) => at % 2 === 0);
    this.#stride *= 2;
  }

  result(): { rows: TaskRow[]; passing: number; counts: TaskCounts; digest: Digest } {
    const { rows, passing } = this.#listed.result();
    const classes = [...this.#marks].sort(([, first], [, second]) => second - first);
    const digest = {
      labels: this.#labels,
      empty: this.#empty,
      marks: classes.reduce((sum, [, marks]) => sum + marks, 0),
      classes: classes.length,
      commonest: classes.slice(0, CLASSES),
      sample: this.#sample,
      leaders: rows.slice(0, LEADERS).filter(({ rank }) => rank !== undefined),
    };
    return { rows, passing, counts: { ...this.#counts }, digest };
  }
}

function measureOf({
  value,
  spans,
  boxes,
  doubtfulWords,
  polygons,
  doubtfulPolygons = [],
}: LabelRecord): number | undefined {
  if (!polygons) return value ?? (spans ?? boxes ?? doubtfulWords)?.length;
  const area = areaOf(polygons);
  return area > 0 ? (100 * areaOf(doubtfulPolygons)) / area : undefined;
}

function areaOf(polygons: Polygon[]): number {
  return outlinesOf(polygons).reduce((sum, outline) => sum + Math.abs(signedArea(outline.flat())), 0);
}
