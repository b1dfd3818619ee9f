import { basename, resolve, sep } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { AnswerName } from '../../messages/answers.js';
import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import { checkReading } from '../doubts/check.js';
import { Evidence, HEAD_VOTES } from '../doubts/evidence.js';
import { Reading } from '../reading/reading.js';
import { openBytes } from './bytes.js';
import type { PlacedChunk } from '../reading/chunker.js';
import { FileReport } from './file-report.js';
import { LabelsSeen } from './labels-seen.js';
import type { FileRole, ReadOptions } from './options.js';
import { readFile } from './read-file.js';
import { Runs } from '../reading/runs.js';
import type { Source } from './source.js';

/** After this long a silence on a pipe, the votes in hand go on without waiting for a full chunk. */
const QUIET_MS = 200;
/** A pipe that trickles and is never silent has its start checked as far as it has come after this long. */
const HELD_MS = 2000;

/** One reading of the files of votes, with one set of options. It passes nothing on until its start is checked. */
export class Pass {
  readonly options: ReadOptions;
  readonly reports: FileReport[] = [];
  readonly labels = new LabelsSeen();
  readonly evidence = new Evidence();
  bytesRead = 0;
  readonly #sources: Source[];
  readonly #runs = new Runs();
  readonly #features = { columns: [] };
  readonly #workerNames: string[];
  #held: PlacedChunk[] = [];
  #rest: AsyncGenerator<PlacedChunk[] | 'quiet'>;
  #hasEnded = false;

  constructor(sources: Source[], options: ReadOptions) {
    this.options = options;
    this.#sources = sources;
    this.#workerNames = workerNames(sources);
    this.#rest = this.#read('votes', sources, options.project ?? DEFAULT_PROJECT);
  }

  /** Reads the start of the input, and throws if it is doubtful. */
  async start(): Promise<void> {
    const hasPipe = this.#sources.some((source) => isLiveSource(source, this.options));
    let items = 0;
    let deadline = Infinity;
    while (!this.evidence.isHeadFull && items < 2 * HEAD_VOTES && performance.now() < deadline) {
      const next = await this.#rest.next();
      this.#hasEnded = next.done === true;
      if (next.done || (next.value === 'quiet' && items > 0)) break;
      if (next.value === 'quiet') continue;
      for (const placed of next.value)
        items += Object.values(placed.lines).reduce((sum, { length }) => sum + length, 0) || 1;
      this.#held = this.#held.concat(next.value);
      if (hasPipe && items > 0) deadline = Math.min(deadline, performance.now() + HELD_MS);
    }
    checkReading(this.evidence, this.options, this.#hasEnded);
  }

  /** All the chunks of votes, after `start`. */
  async *votes(): AsyncGenerator<PlacedChunk> {
    yield* this.#held.splice(0);
    for await (const chunks of this.#rest) if (chunks !== 'quiet') yield* chunks;
  }

  /** Throws if the whole reading is doubtful, with what the engine rejected of it. */
  finish(): void {
    checkReading(this.evidence, this.options, true);
  }

  async *answers(role: FileRole, sources: Source[], project: string): AsyncGenerator<PlacedChunk> {
    for await (const chunks of this.#read(role, sources, project)) if (chunks !== 'quiet') yield* chunks;
  }

  close(): void {
    this.#rest.return(undefined).catch(() => {});
  }

  /** The kind of answer, unless there are no votes to show it. */
  get #answer(): AnswerName | undefined {
    const shown = this.reports.find(({ answer }) => answer !== undefined)?.answer;
    return this.options.answer ?? shown ?? (this.#sources.length > 0 ? 'class' : undefined);
  }

  async *#read(role: FileRole, sources: Source[], project: string): AsyncGenerator<PlacedChunk[] | 'quiet'> {
    const { labels, evidence } = this;
    const { encoding, strict } = this.options;
    // The flags describe the votes. A worker's row that is skipped would change every label.
    const options =
      role === 'workers'
        ? { encoding, strict: true }
        : role === 'tasks'
          ? {
              encoding,
              strict,
              // Each question's project has a name of its own.
              project: this.options.allQuestions ? undefined : this.options.project,
              taskColumn: this.options.taskColumn,
              numberRows: this.options.numberRows,
              ignoreColumn: this.options.ignoreColumn,
              decimal: this.options.decimal,
              answer: this.#answer,
            }
          : this.options;
    for (const [at, source] of sources.entries()) {
      const isBoth = this.options.alsoTasks?.includes(source.path) ?? false;
      const asVotes =
        role === 'tasks' && isBoth && this.reports.find(({ name }) => resolve(name) === resolve(source.name));
      // An export gives its tasks along with its votes.
      if (asVotes && asVotes.isExport) continue;
      const report = new FileReport(source.name, options.strict);
      this.reports.push(report);
      const isLive = isLiveSource(source, options);
      const file = {
        source,
        worker: this.#workerNames[at],
        isOneOfSeveral: this.#sources.length > 1,
        isBoth,
      };
      const reading = new Reading({
        role,
        project,
        options,
        report,
        labels,
        evidence,
        features: this.#features,
        runs: this.#runs,
        isLive,
        file,
      });
      const opening = openBytes(source.blocks(), source.path, (count) => (this.bytesRead += count));
      if (isLive && (await staysQuiet(opening))) yield 'quiet';
      const bytes = await opening;
      const batches = readFile(bytes, reading);
      try {
        for (;;) {
          const next = batches.next();
          if (isLive && (await staysQuiet(next))) yield* [reading.take(true), 'quiet' as const];
          if ((await next).done) break;
          // A file with several questions is read to its end, so that the error lists them all.
          if (!reading.questions.isAmbiguous) yield reading.take(false);
        }
      } finally {
        // Not awaited: a read of a silent pipe may never return.
        bytes.blocks.return(undefined).catch(() => {});
        reading.questions.describe();
      }
      reading.questions.finish();
      if (this.evidence.isHeadFull) source.parsed = undefined;
      yield reading.take(true);
    }
  }
}

function isLiveSource({ size }: Source, { patient }: ReadOptions): boolean {
  return size === undefined && !patient;
}

async function staysQuiet(next: Promise<unknown>): Promise<boolean> {
  const timer = new AbortController();
  try {
    return await Promise.race([next.then(() => false), setTimeout(QUIET_MS, true, { signal: timer.signal })]);
  } finally {
    timer.abort();
  }
}

/** Each file's name without its extensions, and with as much of its path as tells it from the others. */
function workerNames(sources: Source[]): string[] {
  const stems = sources.map(({ name }) =>
    basename(name)
      .replace(/(\.[a-z]\w*)?(\.gz)?$/i, '')
      .normalize(),
  );
  const paths = sources.map(({ name }) => resolve(name));
  if (new Set(stems).size === new Set(paths).size) return stems;
  const parts = paths.map((path) => path.split(sep));
  const isCommon = (part: string, at: number): boolean => parts.every((others) => others[at] === part);
  return parts.map((own) =>
    own
      .filter((part, at) => !isCommon(part, at))
      .join('/')
      .normalize(),
  );
}
