import { setTimeout } from 'node:timers/promises';
import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import type { Chunk } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import type { Rejection } from '../../messages/outcome.js';
import { checkChunk } from '../check-chunk.js';
import { Reading } from '../layouts/reading.js';
import { openBytes, sizeOf, STANDARD_INPUT } from './bytes.js';
import type { PlacedChunk } from './chunker.js';
import { counted, countedItems, FileReport } from './file-report.js';
import { LabelsSeen } from './labels-seen.js';
import type { FileRole, ReadOptions } from './options.js';
import { peek } from './peek.js';
import { readFile } from './read-file.js';

export type InputFiles = Partial<Record<FileRole, string[]>>;

/** After this long a silence on a pipe, the votes in hand go on without waiting for a full chunk. */
const QUIET_MS = 200;
const FILES_LISTED = 10;
const REMARKS_LISTED = 40;

/** Files as people bring them, read as one stream of checked chunks. */
export class Input {
  /** The projects of the chunks so far. */
  readonly projects = new Set<string>();
  readonly #files: InputFiles;
  readonly #options: ReadOptions;
  readonly #reports: FileReport[] = [];
  readonly #labels = new LabelsSeen();
  readonly #sizes = new Map<string, number | undefined>();
  #bytesRead = 0;
  #last: PlacedChunk | undefined;
  #orders = 0;

  constructor(files: InputFiles, options: ReadOptions = {}) {
    const { chunk, rejected } = checkChunk({ project: options.project, classes: options.classes });
    if (!chunk) throw new InputError(`--project or --classes: ${rejected[0].message}.`);
    this.#files = files;
    this.#options = { ...options, classes: chunk.classes };
    if (this.paths.filter((path) => path === STANDARD_INPUT).length > 1) {
      throw new InputError('Standard input (-) can be read only once.');
    }
    for (const path of this.paths) this.#sizes.set(path, sizeOf(path));
  }

  get paths(): string[] {
    return Object.values(this.#files).flatMap((paths) => paths ?? []);
  }

  /** Gold, audits, votes and then predictions. It adds no flush. Throws `InputError`. */
  async *chunks(): AsyncGenerator<Chunk> {
    const { classes } = this.#options;
    for await (const placed of this.#placedChunks()) {
      const { chunk } = placed;
      if (classes && (!this.projects.has(chunk.project) || chunk.delete || chunk.classes))
        chunk.classes = classes;
      if (Object.keys(placed.lines).length === 0) this.#orders++;
      this.projects.add(chunk.project);
      this.#last = placed;
      yield chunk;
    }
    const tookItems = this.#reports.some(({ taken }) => Object.values(taken).some((count) => count > 0));
    if (this.paths.length > 0 && !tookItems && this.#orders === 0) {
      throw new InputError(['The input holds no votes.', ...this.summary()].join('\n'));
    }
  }

  /** Takes note of what the engine rejected of the last chunk. */
  reject(rejections: readonly Rejection[]): void {
    if (!this.#last) return;
    const { report, lines, line } = this.#last;
    for (const { message, list, index } of rejections) {
      if (list && index !== undefined) report.taken[list]--;
      report.fault(message, (list && lines[list]?.[index ?? 0]) ?? line);
    }
  }

  /** The share that has been read, or undefined if the input has no known size. */
  progress(): number | undefined {
    const total = this.paths.reduce((sum, path) => sum + (this.#sizes.get(path) ?? NaN), 0);
    return total > 0 ? Math.min(1, this.#bytesRead / total) : undefined;
  }

  /** What was read and what was skipped, and any warnings. */
  summary(): string[] {
    const reports = this.#reports;
    const remarks = reports.flatMap((report) => report.remarks());
    const unlisted = remarks.splice(REMARKS_LISTED);
    return [
      ...(reports.length <= FILES_LISTED
        ? reports.map((report) => report.headline())
        : [`${counted(reports.length, 'file')}: read ${countedItems(reports)}`]),
      ...remarks,
      ...(unlisted.length > 0 ? [`and ${counted(unlisted.length, 'more remark')} on other files`] : []),
      ...this.#labels.warnings(this.#options.classes),
    ];
  }

  /** Known answers seldom name a project, so they wait until the first votes have shown theirs. */
  async *#placedChunks(): AsyncGenerator<PlacedChunk> {
    const unnamed = this.#options.project ?? DEFAULT_PROJECT;
    const hasItems = ({ lines }: PlacedChunk): boolean => Object.keys(lines).length > 0;
    const { head, all } = await peek(this.#read('votes', unnamed), (seen) => hasItems(seen[seen.length - 1]));
    const project = head.at(-1)?.chunk.project ?? unnamed;
    const known = [this.#read('gold', project), this.#read('audits', project)];
    for await (const placed of all) {
      if (hasItems(placed)) for (const answers of known.splice(0)) yield* answers;
      yield placed;
    }
    for (const answers of known) yield* answers;
    yield* this.#read('predictions', project);
  }

  async *#read(role: FileRole, project: string): AsyncGenerator<PlacedChunk> {
    for (const path of this.#files[role] ?? []) {
      const report = new FileReport(path === STANDARD_INPUT ? 'standard input' : path, this.#options.strict);
      this.#reports.push(report);
      const isLive = this.#sizes.get(path) === undefined;
      const reading = new Reading({
        role,
        project,
        options: this.#options,
        report,
        labels: this.#labels,
        isLive,
      });
      const bytes = await openBytes(path, (count) => (this.#bytesRead += count));
      const batches = readFile(bytes, reading);
      try {
        for (;;) {
          const next = batches.next();
          if (isLive && (await staysQuiet(next))) yield* reading.take(true);
          if ((await next).done) break;
          yield* reading.take(false);
        }
      } finally {
        // Not awaited: a read of a silent pipe may never return.
        bytes.blocks.return(undefined).catch(() => {});
      }
      reading.questions.finish();
      yield* reading.take(true);
    }
  }
}

async function staysQuiet(next: Promise<unknown>): Promise<boolean> {
  const timer = new AbortController();
  try {
    return await Promise.race([next.then(() => false), setTimeout(QUIET_MS, true, { signal: timer.signal })]);
  } finally {
    timer.abort();
  }
}
