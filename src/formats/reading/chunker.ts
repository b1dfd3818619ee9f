import type { Chunk, Vote } from '../../messages/chunk.js';
import type { ChunkList } from '../../messages/outcome.js';
import { type Cells, ColumnBuilder } from './column-builder.js';
import type { FileReport } from '../files/file-report.js';

/** A chunk, and where each of its items came from. */
export interface PlacedChunk {
  chunk: Chunk;
  report: FileReport;
  line: number;
  lines: Partial<Record<ChunkList, number[]>>;
}

/** Of a chunk's items as JSON. At six bytes each, with one more item of the largest size, it fits in a message. */
const MOST_CHARACTERS = 1 << 20;

/** Where a table has the task, the worker and the label. */
export type VotePlaces = readonly [task: number, worker: number, label: number];

/** Gathers one file's checked items into chunks of a bounded size. */
export class Chunker {
  readonly #report: FileReport;
  readonly #maxItems: number;
  readonly #ready: PlacedChunk[] = [];
  #open: PlacedChunk | undefined;
  #items = 0;
  #characters = 0;
  /** For the task, the worker and the label, once votes are gathered as columns. */
  #builders: ColumnBuilder[] | undefined;

  constructor(report: FileReport, maxItems: number) {
    this.#report = report;
    this.#maxItems = maxItems;
  }

  /** Every item from now on must be a vote of one project, with only a task, a worker and a label. */
  useColumns(): void {
    this.#builders = [0, 1, 2].map(() => new ColumnBuilder(this.#maxItems));
  }

  get room(): number {
    return this.#maxItems - this.#items;
  }

  /** No more rows than there is `room` for. Gives the labels that are new to the chunk. */
  addCells(project: string, cells: Cells, places: VotePlaces, firstLine: number): string[] {
    const added = this.#builders!.map((builder, at) => builder.add(cells, places[at]));
    const lines = (this.#opened(project, firstLine).lines.votes ??= []);
    const start = lines.length;
    lines.length += cells.rows;
    for (let row = 0; row < cells.rows; row++) lines[start + row] = firstLine + row;
    this.#took('votes', cells.rows);
    return added[2];
  }

  add(project: string, list: ChunkList, item: object, line: number): void {
    const open = this.#opened(project, line);
    if (this.#builders) {
      const { task, worker, label } = item as Required<Vote>;
      this.#builders[0].addValue(task);
      this.#builders[1].addValue(worker);
      this.#builders[2].addValue(label);
    } else {
      ((open.chunk[list] ??= []) as object[]).push(item);
    }
    (open.lines[list] ??= []).push(line);
    // A class is short, and too common to measure.
    if (!('label' in item) || 'probabilities' in item) this.#characters += lengthOf(item);
    this.#took(list, 1);
  }

  /** A chunk with no items, such as a flush, in its turn. */
  addOrder(chunk: Chunk, line: number): void {
    this.cut();
    this.#ready.push({ chunk, report: this.#report, line, lines: {} });
  }

  cut(): void {
    if (this.#open && this.#builders) {
      const [task, worker, label] = this.#builders.map((builder) => builder.take());
      this.#open.chunk.columns = { task, worker, label };
    }
    if (this.#open) this.#ready.push(this.#open);
    this.#open = undefined;
    this.#items = this.#characters = 0;
  }

  take(): PlacedChunk[] {
    return this.#ready.splice(0);
  }

  #opened(project: string, line: number): PlacedChunk {
    if (this.#open?.chunk.project !== project) this.cut();
    return (this.#open ??= { chunk: { project }, report: this.#report, line, lines: {} });
  }

  #took(list: ChunkList, count: number): void {
    this.#report.taken[list] += count;
    this.#items += count;
    if (this.#items >= this.#maxItems || this.#characters >= MOST_CHARACTERS) this.cut();
  }
}

/** About how long a value is as JSON, which would cost more to write than the row did to read. */
function lengthOf(value: unknown): number {
  if (typeof value === 'string') return value.length + 3;
  if (typeof value !== 'object') return 20;
  let length = 2;
  // The numbers of a vector or a ring are too many to look at.
  if (Array.isArray(value) && typeof value[0] === 'number') length += 20 * value.length;
  else if (Array.isArray(value)) for (const item of value) length += lengthOf(item);
  else for (const key in value) length += key.length + 3 + lengthOf((value as Record<string, unknown>)[key]);
  return length;
}
