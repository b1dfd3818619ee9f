import { isDeepStrictEqual } from 'node:util';
import type { Label } from '../../answers/kind.js';
import { growColumns } from '../../columns/columns.js';
import { Ragged } from '../../columns/ragged.js';
import { LABEL_STATUSES, type LabelStatus } from '../../messages/records.js';

/** A label as it was published. */
export interface Published {
  label: Label;
  status: LabelStatus;
  votes: number;
  calibrated: boolean;
  certified: boolean;
  outside?: OutsideNote;
}

/** What evidence from outside the votes did to a label. With no vote there is no label of the crowd's own. */
export type OutsideNote = [crowd: Label | null, contradicted: boolean, movedBy: string[]];

export type SavedLabel = [
  answer: number,
  confidence: number,
  figures: number[],
  status: number,
  votes: number,
  calibrated: boolean,
  certified: boolean,
  detail?: unknown,
  outside?: OutsideNote,
];

class LabelColumns {
  /** Its place among the statuses plus 1, or 0 for a task that has no label. */
  status = new Uint8Array(0);
  calibrated = new Uint8Array(0);
  certified = new Uint8Array(0);
  votes = new Int32Array(0);
  confidence = new Int32Array(0);
  answer = new Float64Array(0);
}

/** The last label of each task in memory, by the task's row. */
export class PublishedLabels {
  readonly columns = new LabelColumns();
  readonly #figures = new Ragged();
  readonly #details = new Map<number, unknown>();
  readonly #notes = new Map<number, OutsideNote>();

  grow(tasks: number): void {
    growColumns(this.columns, tasks);
  }

  statusOf(task: number): LabelStatus | undefined {
    const status = this.columns.status[task];
    return status === 0 ? undefined : LABEL_STATUSES[status - 1];
  }

  isInferred(task: number): boolean {
    return this.noteOf(task)?.[0] === null;
  }

  noteOf(task: number): OutsideNote | undefined {
    return this.#notes.size > 0 ? this.#notes.get(task) : undefined;
  }

  get(task: number): Published | undefined {
    const status = this.statusOf(task);
    if (!status) return undefined;
    const { answer, confidence, votes, calibrated, certified } = this.columns;
    const label: Label = {
      answer: answer[task],
      confidence: confidence[task],
      figures: this.#figures.read(task),
    };
    if (this.#details.has(task)) label.detail = this.#details.get(task);
    return {
      label,
      status,
      votes: votes[task],
      calibrated: calibrated[task] === 1,
      certified: certified[task] === 1,
      outside: this.noteOf(task),
    };
  }

  holds(task: number, published: Published | undefined): boolean {
    if (this.statusOf(task) !== published?.status) return false;
    if (!published) return true;
    const { answer, confidence, votes, calibrated, certified } = this.columns;
    const { label } = published;
    return (
      votes[task] === published.votes &&
      answer[task] === label.answer &&
      confidence[task] === label.confidence &&
      calibrated[task] === Number(published.calibrated) &&
      certified[task] === Number(published.certified) &&
      this.#figures.holds(task, label.figures) &&
      (this.noteOf(task) === published.outside || isDeepStrictEqual(this.noteOf(task), published.outside)) &&
      (label.detail === undefined || isDeepStrictEqual(this.#details.get(task), label.detail))
    );
  }

  set(task: number, published: Published | undefined): void {
    const { status, answer, confidence, votes, calibrated, certified } = this.columns;
    const label = published?.label;
    if (label?.detail !== undefined) this.#details.set(task, label.detail);
    else if (this.#details.size > 0) this.#details.delete(task);
    if (published?.outside) this.#notes.set(task, published.outside);
    else if (this.#notes.size > 0) this.#notes.delete(task);
    this.#figures.write(task, label?.figures ?? []);
    status[task] = published ? LABEL_STATUSES.indexOf(published.status) + 1 : 0;
    if (!published) return;
    answer[task] = published.label.answer;
    confidence[task] = published.label.confidence;
    votes[task] = published.votes;
    calibrated[task] = Number(published.calibrated);
    certified[task] = Number(published.certified);
  }

  save(task: number): SavedLabel | null {
    const published = this.get(task);
    if (!published) return null;
    const { label, status, votes, calibrated, certified, outside } = published;
    const { answer, confidence, figures, detail } = label;
    const saved: SavedLabel = [
      answer,
      confidence,
      figures,
      LABEL_STATUSES.indexOf(status),
      votes,
      calibrated,
      certified,
    ];
    if (detail !== undefined) saved[7] = detail;
    if (outside) [saved[7], saved[8]] = [detail, outside];
    return saved;
  }

  load(
    task: number,
    [answer, confidence, figures, status, votes, calibrated, certified, detail, outside]: SavedLabel,
  ): void {
    this.set(task, {
      label: { answer, confidence, figures, detail },
      status: LABEL_STATUSES[status],
      votes,
      calibrated,
      certified,
      outside,
    });
  }
}
