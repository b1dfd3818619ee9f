import type { TaskContent } from '../../messages/chunk.js';
import type { Rejection } from '../../messages/outcome.js';
import type { ProjectStore } from '../state/codec.js';
import { Features } from './features.js';
import type { Source, SourceHost } from './source.js';
import { structureOf } from './structure/structure.js';

export type SavedOutside = Record<string, unknown>;

/** A project's sources of evidence from outside the votes, in the order in which they build on each other. */
export class Outside {
  readonly sources: Source[];
  readonly features: Features;
  /** Tasks whose terms may have changed in this chunk. They need not be in the window. */
  readonly stale = new Set<string>();
  /** Tasks whose labels have gone out in this chunk, while some source is active. */
  readonly revised = new Set<string>();
  readonly #named: Record<string, Source>;

  constructor(host: SourceHost, store: ProjectStore, saved: SavedOutside = {}) {
    this.features = new Features(host, store, saved.features);
    this.#named = { features: this.features, ...structureOf(host, store, saved) };
    this.sources = Object.values(this.#named);
  }

  get isActive(): boolean {
    for (const source of this.sources) if (source.isActive) return true;
    return false;
  }

  refuse(task: string, content: TaskContent): Rejection | undefined {
    return this.sources.map((source) => source.refuse?.(task, content)).find((rejection) => rejection);
  }

  noteContent(task: string, content: TaskContent, before: TaskContent | undefined): void {
    this.stale.add(task);
    for (const source of this.sources)
      for (const other of source.noteContent?.(task, content, before) ?? []) this.stale.add(other);
  }

  /** From 0 to 1: how unlike all voted tasks this one's features are. */
  doubtOf(task: string): number | undefined {
    return this.features.doubtOf(task);
  }

  save(): SavedOutside | undefined {
    const entries = Object.entries(this.#named).map(([name, source]) => [name, source.save?.()] as const);
    const saved = entries.filter(([, value]) => value !== undefined);
    return saved.length > 0 ? Object.fromEntries(saved) : undefined;
  }
}
