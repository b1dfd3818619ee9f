import {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../service/log.js';
import { DiskStore } from '../store/disk-store.js';
import { lockFolder } from '../store/lock.js';
import { type Scratch, type Stage, STAGES } from './partition/context.js';
import { describeRecord, recordName, skipAdvice } from './partition/input/poison.js';
import type { Origin } from './partition/input/routed.js';

const PREFIX = 'bila-instance-';
const COPIES = 'copies';
/** The input topic's name, and then a line for each stage of each partition. */
const MARKS = 'in-hand';
const TOPIC_BYTES = 256;
const MARK_BYTES = 32;

/**
 * One instance's folder: its copies of the state, where a disk quota sees them, and the records that it has in hand.
 * A killed process leaves it behind. The next to start beside it says which records those were, and removes it.
 */
export class ScratchFolder implements Scratch {
  readonly #path: string;
  readonly #unlock: () => Promise<void>;
  readonly #marked = new Set<number>();
  #marks: number | undefined;

  private constructor(path: string, topic: string) {
    this.#path = path;
    this.#unlock = lockFolder(path);
    // After the lock, so that a folder with this file and no owner is one that was left behind.
    this.#marks = openSync(join(path, MARKS), 'w');
    writeSync(this.#marks, lineOf(topic, TOPIC_BYTES), 0);
  }

  /** `topic` is the input topic. */
  static open(parent: string, topic: string, log: Log): ScratchFolder {
    mkdirSync(parent, { recursive: true });
    for (const name of readdirSync(parent)) {
      try {
        if (name.startsWith(PREFIX)) sweep(join(parent, name), topic, log);
      } catch {
        // Its owner is alive, or another process is removing it.
      }
    }
    return new ScratchFolder(mkdtempSync(join(parent, PREFIX)), topic);
  }

  openStore(): DiskStore {
    return DiskStore.scratch(join(this.#path, COPIES), { keepsName: true });
  }

  mark(partition: number, stage: Stage, record: Origin | undefined): void {
    if (this.#marks === undefined) return;
    const slot = partition * STAGES.length + STAGES.indexOf(stage);
    if (record) this.#marked.add(slot);
    else if (!this.#marked.delete(slot)) return;
    writeSync(
      this.#marks,
      lineOf(record ? recordName(record) : '', MARK_BYTES),
      TOPIC_BYTES + slot * MARK_BYTES,
    );
  }

  /** The mark of a record that stopped the service stays for the next start. */
  async close(): Promise<void> {
    if (this.#marks !== undefined) closeSync(this.#marks);
    this.#marks = undefined;
    await this.#unlock();
    remove(this.#marked.size === 0 ? this.#path : join(this.#path, COPIES));
  }
}

/** Throws while another process has the folder. */
function sweep(path: string, topic: string, log: Log): void {
  const stats = lstatSync(path);
  const isOurs = stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid);
  if (!isOurs || !existsSync(join(path, MARKS))) return;
  const unlock = lockFolder(path);
  try {
    const [itsTopic, ...records] = readFileSync(join(path, MARKS), 'latin1').match(/[\w.:-]+/g) ?? [];
    // Another service's marks are for its own next start.
    if (itsTopic !== topic && records.length > 0) return remove(join(path, COPIES));
    for (const record of new Set(records)) {
      log.warn(
        { record },
        `An earlier process ended while it worked on ${describeRecord(record, topic)}. It will be tried again. ` +
          `If it keeps ending there, give it more memory or, ${skipAdvice(record)}.`,
      );
    }
    remove(path);
  } finally {
    void unlock();
  }
}

function lineOf(text: string, bytes: number): string {
  return `${text.padEnd(bytes - 1)}\n`;
}

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}
