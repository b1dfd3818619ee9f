import type { Chunk } from '../../messages/chunk.js';
import type { ChunkList } from '../../messages/outcome.js';
import type { FileReport } from './file-report.js';

/** A chunk, and where each of its items came from. */
export interface PlacedChunk {
  chunk: Chunk;
  report: FileReport;
  line: number;
  lines: Partial<Record<ChunkList, number[]>>;
}

/** Gathers one file's checked items into chunks of a bounded size. */
export class Chunker {
  readonly #report: FileReport;
  readonly #maxItems: number;
  readonly #ready: PlacedChunk[] = [];
  #open: PlacedChunk | undefined;
  #items = 0;

  constructor(report: FileReport, maxItems: number) {
    this.#report = report;
    this.#maxItems = maxItems;
  }

  add(project: string, list: ChunkList, item: object, line: number): void {
    if (this.#open?.chunk.project !== project) this.cut();
    const open = (this.#open ??= { chunk: { project }, report: this.#report, line, lines: {} });
    ((open.chunk[list] ??= []) as object[]).push(item);
    (open.lines[list] ??= []).push(line);
    this.#report.taken[list]++;
    if (++this.#items >= this.#maxItems) this.cut();
  }

  /** A chunk with no items, such as a flush, in its turn. */
  addOrder(chunk: Chunk, line: number): void {
    this.cut();
    this.#ready.push({ chunk, report: this.#report, line, lines: {} });
  }

  cut(): void {
    if (this.#open) this.#ready.push(this.#open);
    this.#open = undefined;
    this.#items = 0;
  }

  take(): PlacedChunk[] {
    return this.#ready.splice(0);
  }
}
