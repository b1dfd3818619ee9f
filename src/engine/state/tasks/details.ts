import type { ProjectStore } from '../codec.js';

/** A detail of more bytes than this has a record of its own, so that a task's next vote does not write it again. */
const MOST_INLINE = 800;

/** By their place in a page of votes. One that has a record of its own is only named. */
export type SavedDetails = [place: number, detail?: unknown][];

class OfTask {
  readonly byPlace = new Map<number, unknown>();
  bytes = 0;
  /** The places that changed since the task was written, and those that then had a record of their own. */
  unsaved: Set<number> | undefined = undefined;
  apart: Set<number> | undefined = undefined;
}

/** What the codes of votes do not say, by the task's row. */
export class Details {
  /** About the memory that they take. */
  bytes = 0;
  readonly #tasks = new Map<number, OfTask>();

  get isEmpty(): boolean {
    return this.#tasks.size === 0;
  }

  of(task: number): ReadonlyMap<number, unknown> | undefined {
    return this.#tasks.size > 0 ? this.#tasks.get(task)?.byPlace : undefined;
  }

  set(task: number, place: number, detail: unknown): void {
    if (detail === undefined && !this.of(task)?.has(place)) return;
    const own = this.#open(task);
    this.#put(own, place, detail);
    (own.unsaved ??= new Set()).add(place);
  }

  bytesOf(task: number): number {
    return this.#tasks.get(task)?.bytes ?? 0;
  }

  clear(task: number): void {
    if (this.isEmpty) return;
    this.bytes -= this.bytesOf(task);
    this.#tasks.delete(task);
  }

  /** Puts the large ones that changed. It comes before `savePage`. */
  write(task: number, id: string, store: ProjectStore): void {
    const own = this.#tasks.get(task);
    if (!own?.unsaved) return;
    for (const place of own.unsaved) {
      const detail = own.byPlace.get(place);
      const isLarge = sizeOf(detail) > MOST_INLINE;
      if (isLarge) (own.apart ??= new Set()).add(place);
      if (isLarge || own.apart?.delete(place))
        store.put('answer', `${place}/${id}`, isLarge ? detail : undefined);
    }
    own.unsaved = undefined;
  }

  savePage(task: number, first: number, length: number): SavedDetails {
    const own = this.#tasks.get(task);
    const saved: SavedDetails = [];
    for (let place = 0; own && place < length; place++) {
      if (own.apart?.has(first + place)) saved.push([place]);
      else if (own.byPlace.has(first + place)) saved.push([place, own.byPlace.get(first + place)]);
    }
    return saved;
  }

  loadPage(task: number, first: number, saved: SavedDetails, id: string, store: ProjectStore): void {
    for (const entry of saved) {
      const [own, place] = [this.#open(task), first + entry[0]];
      if (entry.length === 1) (own.apart ??= new Set()).add(place);
      this.#put(own, place, entry.length === 1 ? store.need('answer', `${place}/${id}`) : entry[1]);
    }
  }

  #put(own: OfTask, place: number, detail: unknown): void {
    const more = sizeOf(detail) - sizeOf(own.byPlace.get(place));
    own.bytes += more;
    this.bytes += more;
    if (detail === undefined) own.byPlace.delete(place);
    else own.byPlace.set(place, detail);
  }

  #open(task: number): OfTask {
    return this.#tasks.get(task) ?? this.#tasks.set(task, new OfTask()).get(task)!;
  }
}

/** In bytes, roughly. It is the same after a restore. */
function sizeOf(data: unknown): number {
  if (data === undefined) return 0;
  if (typeof data === 'string') return 16 + data.length;
  if (typeof data !== 'object' || data === null) return 8;
  if (ArrayBuffer.isView(data)) return 96 + data.byteLength;
  let size = 32;
  for (const part of Array.isArray(data) ? (data as unknown[]) : Object.values(data)) size += sizeOf(part);
  return size;
}
