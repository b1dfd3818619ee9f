import { type Defaults, defaultsOf } from '../messages/defaults.js';
import type { Outcome } from '../messages/outcome.js';
import type { ProjectView } from '../messages/project-view.js';
import { Projects } from '../engine/projects.js';
import { keyOf, type OutputRecord, type RecordKey } from '../messages/records.js';
import { layered } from '../messages/settings.js';
import type { Store } from '../messages/store.js';
import { allRejections, type CheckedChunk } from '../formats/check-chunk.js';
import { type Changes, Overlay } from '../store/overlay.js';
import type { Log } from './log.js';
import type { ChunkTally, Observer } from './observer.js';
import type { Receipt } from './service.js';

/** A decoded message, with the time of its arrival in epoch milliseconds. */
export interface Message extends CheckedChunk {
  arrived: number;
}

/** What a list of messages did, none of it committed yet. */
export interface Batch {
  messages: readonly Message[];
  /** One for each message, with every rejection at its place in the message as sent. */
  receipts: Receipt[];
  /** Keys that no longer have a value. No key is both here and in `records`. */
  removed: RecordKey[];
  /** The last value of each key that changed. */
  records: OutputRecord[];
  /** State records, to be committed together with the output. */
  changes: Changes;
}

export interface FoldOptions {
  /** The committed state. A fold only reads it. */
  store: Store;
  settings?: Defaults;
  observer: Observer;
  log: Log;
}

/**
 * The projects of one store, advanced a batch at a time: `apply`, commit the batch and write its changes to
 * the store, then `committed`. If any of that fails, memory is ahead of the store: close the fold and make another.
 */
export class Fold {
  readonly #options: FoldOptions;
  readonly #overlay: Overlay;
  readonly #projects: Projects;
  readonly #reported = new Set<string>();
  #ahead = false;

  constructor(options: FoldOptions) {
    const { store, settings, observer } = options;
    this.#options = options;
    this.#overlay = new Overlay(store);
    this.#projects = new Projects({ store: this.#overlay, settings, watchStep: () => observer.watchStep() });
  }

  /** Opens every stored project, so that state of a newer format stops the service now and not at some later vote. */
  announce(projects: readonly string[] = this.names()): void {
    for (const project of projects) {
      const usual = layered(defaultsOf(project, this.#options.settings)).model;
      const model = this.#report(project)?.settings.model;
      if (model === usual) continue;
      this.#options.log.warn(
        { project, model },
        `The project "${project}" keeps the model that it began with, ${model}, though the settings now say ${usual}.`,
      );
    }
  }

  /** Each message is folded before the next is drawn, so a generator can end the batch by the clock. */
  apply(source: Iterable<Message>): Batch {
    this.#requireCommitted();
    this.#ahead = true;
    const messages: Message[] = [];
    const outcomes: (Outcome | undefined)[] = [];
    for (const message of source) {
      messages.push(message);
      outcomes.push(message.chunk && this.#projects.push(message.chunk));
    }
    this.#projects.save();
    const receipts = outcomes.map((outcome, index) => ({
      accepted: outcome?.accepted ?? 0,
      rejected: allRejections(messages[index], outcome?.rejected ?? []),
    }));
    return {
      messages,
      receipts,
      ...latest(outcomes.filter((outcome) => !!outcome)),
      changes: this.#overlay.take(),
    };
  }

  /** Counts a batch whose changes are now in the store. The commit took `seconds`. */
  committed({ messages, receipts, records }: Batch, seconds: number): void {
    this.#ahead = false;
    const now = Date.now();
    const chunks = messages.flatMap(({ chunk, arrived }, index): ChunkTally[] => {
      // A producer's clock may be ahead of ours.
      const latencySeconds = Math.max(0, now - arrived) / 1000;
      return chunk ? [{ project: chunk.project, votes: receipts[index].accepted, latencySeconds }] : [];
    });
    const rejected = receipts.flatMap((receipt) => receipt.rejected.map(({ reason }) => reason));
    this.#options.observer.committed({ seconds, chunks, records, rejected });
    for (const project of new Set(chunks.map((tally) => tally.project))) this.#report(project);
  }

  view(project: string): ProjectView | undefined {
    this.#requireCommitted();
    return this.#projects.get(project);
  }

  names(): string[] {
    this.#requireCommitted();
    return this.#projects.names();
  }

  /** Tells the observer that these projects are no longer held here. */
  close(): void {
    this.#ahead = true;
    for (const project of this.#reported) this.#options.observer.project(project, undefined);
    this.#reported.clear();
  }

  #report(project: string): ProjectView | undefined {
    const view = this.#projects.get(project);
    if (view) this.#reported.add(project);
    else this.#reported.delete(project);
    this.#options.observer.project(project, view?.totals());
    return view;
  }

  #requireCommitted(): void {
    if (this.#ahead) throw new Error('This fold holds changes that are not committed.');
  }
}

/** Nobody can see a value that its own transaction replaces, so only the last under each key goes out. */
function latest(outcomes: Outcome[]): Pick<Batch, 'removed' | 'records'> {
  const removed = new Map<string, RecordKey>();
  const records = new Map<string, OutputRecord>();
  const flat = ([type, project, id]: RecordKey): string => `${type}${project.length}:${project}${id}`;
  for (const outcome of outcomes) {
    for (const key of outcome.removed) {
      records.delete(flat(key));
      removed.set(flat(key), key);
    }
    for (const record of outcome.records) {
      const key = flat(keyOf(record));
      removed.delete(key);
      records.set(key, record);
    }
  }
  return { removed: [...removed.values()], records: [...records.values()] };
}
