import type { ProjectStore } from './codec.js';

/** A detail of more bytes than this has a record of its own, so that a task's next vote does not write it again. */
const MOST_INLINE = 512;

/** By their place in a page of votes. One that has a record of its own is only named. */
export type SavedDetails = [place: number, detail?: unknown][];

class OfTask {
  readonly byPlace = new Map<number, unknown>();
  /** The places that changed since the task was written, and those that then had a record of their own. */
  unsaved: Set<number> | undefined = undefined;
  apart: Set<number> | undefined = undefined;
}

/** What the codes of votes do not say, by the task's row. */
export class Details {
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
    if (detail === undefined) own.byPlace.delete(place);
    else own.byPlace.set(place, detail);
    (own.unsaved ??= new Set()).add(place);
  }

  clear(task: number): void {
    this.#tasks.delete(task);
  }

  /** Puts the large ones that changed. It comes before `savePage`. */
  write(task: number, id: string, store: ProjectStore): void {
    const own = this.#tasks.get(task);
    if (!own?.unsaved) return;
    for (const place of own.unsaved) {
      const detail = own.byPlace.get(place);
      const isLarge = detail !== undefined && sizeOf(detail) > MOST_INLINE;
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
      own.byPlace.set(place, entry.length === 1 ? store.need('answer', `${place}/${id}`) : entry[1]);
    }
  }

  #open(task: number): OfTask {
    return this.#tasks.get(task) ?? this.#tasks.set(task, new OfTask()).get(task)!;
  }
}

/** About its bytes, counted only as far as it matters. */
function sizeOf(data: unknown): number {
  if (typeof data === 'string') return data.length;
  if (typeof data !== 'object' || data === null) return 4;
  if (ArrayBuffer.isView(data)) return data.byteLength;
  let size = 0;
  for (const part of Array.isArray(data) ? (data as unknown[]) : Object.values(data)) {
    if ((size += 1 + sizeOf(part)) > MOST_INLINE) break;
  }
  return size;
}
