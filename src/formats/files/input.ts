import { resolve } from 'node:path';
import type { AnswerName } from '../../messages/answers.js';
import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import type { Chunk, WorkerChange } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import { counted, quote } from '../../messages/wording.js';
import { checkChunk } from '../checks/chunk.js';
import { flagsOf } from '../doubts/doubt.js';
import type { Seen } from '../doubts/evidence.js';
import { STANDARD_INPUT } from './bytes.js';
import type { PlacedChunk } from '../reading/chunker.js';
import { Declarations } from './declarations.js';
import { countedItems, type FileReport, WHOLE_CHUNKS } from './file-report.js';
import type { FileRole, ReadOptions } from './options.js';
import type { Pass } from './pass.js';
import { peek } from './peek.js';
import { Source } from './source.js';
import { TaskMatch } from './task-match.js';
import { Trials } from './trials.js';

export type InputFiles = Partial<Record<Exclude<FileRole, 'workers'>, string[]>>;

const FILES_LISTED = 10;
const REMARKS_LISTED = 40;

/** Files as people bring them, read as one stream of checked chunks. */
export class Input {
  /** The projects of the chunks so far. */
  readonly projects = new Set<string>();
  readonly #sources: Record<FileRole, Source[]>;
  readonly #options: ReadOptions;
  readonly #trials: Trials;
  readonly #declarations: Declarations | undefined;
  readonly #match: TaskMatch | undefined;
  #last: PlacedChunk | undefined;
  #orders = 0;
  /** The project that already has the kind of answer that is read. */
  #stored: string | undefined;

  constructor(files: InputFiles, options: ReadOptions = {}) {
    const { chunk, rejected } = checkChunk({ project: options.project, classes: options.classes });
    if (!chunk) throw new InputError(`--project or --classes: ${rejected[0].message}.`);
    const [votes, gold, audits, predictions, tasks] = [
      files.votes,
      files.gold,
      files.audits,
      files.predictions,
      files.tasks,
    ].map((paths = []) => paths.map((path) => new Source(path)));
    if (files.votes && Declarations.areWanted(options)) this.#declarations = new Declarations(options);
    const workers = files.votes && options.workerTable !== undefined ? [new Source(options.workerTable)] : [];
    this.#sources = { votes, gold, audits, predictions, workers, tasks };
    const isAmong =
      (others: Source[]) =>
      ({ path }: Source): boolean =>
        others.some((other) => resolve(other.path) === resolve(path));
    const alsoTasks = [...votes.filter(isAmong(tasks)), ...tasks.filter(isAmong(votes))].map(
      ({ path }) => path,
    );
    this.#options = { ...options, classes: chunk.classes, alsoTasks };
    if (tasks.length > 0) this.#match = new TaskMatch();
    if (this.paths.filter((path) => path === STANDARD_INPUT).length > 1) {
      throw new InputError('Standard input (-) can be read only once.');
    }
    this.#trials = new Trials(votes, this.#options);
  }

  get paths(): string[] {
    return this.#everySource.map(({ path }) => path);
  }

  /** How each file so far was understood, even if the reading then stopped. */
  get reports(): FileReport[] {
    return this.#trials.pass?.reports ?? [];
  }

  /** The flags that the files left no doubt of, as they would be typed. */
  get impliedFlags(): string {
    return flagsOf(this.#trials.settled);
  }

  /** The first votes as they were read, even if the reading then stopped. */
  get firstVotes(): readonly Seen[] {
    return this.#trials.pass?.evidence.head ?? [];
  }

  get #everySource(): Source[] {
    return Object.values(this.#sources).flat();
  }

  /** The kind of answer that the files were read as. */
  get answer(): AnswerName {
    return this.reports.find(({ answer }) => answer !== undefined)?.answer ?? 'class';
  }

  /** Before `chunks`: the project exists, and has this kind of answer. Throws if another was asked for. */
  continues(project: string, answer: AnswerName): void {
    const asked = this.#options.answer ?? answer;
    if (asked !== answer) {
      throw new InputError(
        `The project ${quote(project)} began with --answer ${answer}, and cannot change to ${asked}. Use another --project or --state.`,
      );
    }
    this.#options.answer = answer;
    this.#stored = project;
  }

  /** Tasks, gold, audits, votes and then predictions. It adds no flush. Throws `InputError`. */
  async *chunks(): AsyncGenerator<Chunk> {
    const { classes } = this.#options;
    for await (const placed of this.#placedChunks()) {
      const { chunk } = placed;
      const { project } = chunk;
      // In a chunk of its own, so that no vote follows if the project has another kind.
      if (!this.projects.has(project) || chunk.delete) yield* this.#beginning(placed);
      if (classes && (!this.projects.has(chunk.project) || chunk.delete || chunk.classes))
        chunk.classes = classes;
      if (Object.keys(placed.lines).length === 0) this.#orders++;
      this.projects.add(chunk.project);
      yield* this.#declaring(chunk.project, this.#declarations?.before(chunk));
      this.#match?.add(placed);
      this.#last = placed;
      yield chunk;
    }
    const tookItems = this.reports.some(({ taken }) => Object.values(taken).some((count) => count > 0));
    if (this.paths.length > 0 && !tookItems && this.#orders === 0) {
      throw new InputError(['The input holds no votes.', ...this.summary()].join('\n'));
    }
    const rest = this.#declarations?.rest();
    for (const project of this.projects.size > 0 ? this.projects : [this.#options.project ?? DEFAULT_PROJECT])
      yield* this.#declaring(project, rest);
  }

  *#beginning(placed: PlacedChunk): Generator<Chunk> {
    const { chunk } = placed;
    const answer = this.#trials.pass?.options.answer ?? placed.report.answer ?? 'class';
    if (answer === 'class' || chunk.project === this.#stored) return;
    if (chunk.delete || chunk.settings) {
      chunk.settings = { ...chunk.settings, answer };
      return;
    }
    const { classes } = this.#options;
    this.#last = undefined;
    yield { project: chunk.project, settings: { answer }, ...(classes && { classes }) };
  }

  *#declaring(project: string, workers: WorkerChange[] = []): Generator<Chunk> {
    const size = this.#options.chunkItems ?? LIMITS.chunkItems;
    this.#last = undefined;
    for (let at = 0; at < workers.length; at += size)
      yield { project, workers: workers.slice(at, at + size) };
  }

  /** Takes note of what the engine rejected of the last chunk. */
  reject(rejections: readonly Rejection[]): void {
    if (!this.#last) return;
    const { report, lines, line } = this.#last;
    for (const { message, list, index, reason } of rejections) {
      if (list === 'votes' && reason === 'limit') this.#trials.pass?.evidence.reject(report, message);
      if (list && index !== undefined) report.taken[list]--;
      report.fault(message, (list && lines[list]?.[index ?? 0]) ?? line);
    }
  }

  /** The share that has been read, or undefined if the input has no known size. */
  progress(): number | undefined {
    const total = this.#everySource.reduce((sum, { size }) => sum + (size ?? NaN), 0);
    return total > 0 ? Math.min(1, (this.#trials.pass?.bytesRead ?? 0) / total) : undefined;
  }

  /** What was read and what was skipped, and any warnings. */
  summary(): string[] {
    const { reports, impliedFlags } = this;
    const remarks = reports.flatMap((report) => report.remarks());
    const unlisted = remarks.splice(REMARKS_LISTED);
    return [
      ...(reports.length <= FILES_LISTED
        ? reports.map((report) => report.headline())
        : [`${counted(reports.length, 'file')}: read ${countedItems(reports)}`]),
      ...(impliedFlags ? [`read as if with ${impliedFlags}`] : []),
      ...remarks,
      ...[...this.#trials.leftOut, ...(this.#declarations?.warnings ?? [])].map(
        (reason) => `warning: ${reason}`,
      ),
      ...(this.#match?.remarks(this.#options.hasOtherInput ?? false) ?? []),
      ...(unlisted.length > 0 ? [`and ${counted(unlisted.length, 'more remark')} on other files`] : []),
      ...(this.#trials.pass?.labels.remarks(this.#trials.pass.options) ?? []),
    ];
  }

  async *#placedChunks(): AsyncGenerator<PlacedChunk> {
    let pass: Pass | undefined;
    try {
      for (const sources of Object.values(this.#sources))
        sources.splice(
          0,
          Infinity,
          ...(await Promise.all(sources.map((source) => source.unzipped()))).flat(),
        );
      pass = await this.#trials.start();
      for (const source of this.#everySource) source.settle();
      yield* this.#inOrder(pass);
    } catch (error) {
      throw await this.#trials.advised(error, pass !== undefined);
    } finally {
      pass?.close();
      for (const source of this.#everySource) source.close();
    }
  }

  /** Known answers seldom name a project, so they wait until the first votes have shown theirs. */
  async *#inOrder(pass: Pass): AsyncGenerator<PlacedChunk> {
    const hasItems = ({ lines }: PlacedChunk): boolean => Object.keys(lines).length > 0;
    const { head, all } = await peek(pass.votes(), (seen) => hasItems(seen[seen.length - 1]));
    const project = head.at(-1)?.chunk.project ?? this.#options.project ?? DEFAULT_PROJECT;
    const answers = (role: FileRole): AsyncGenerator<PlacedChunk> =>
      pass.answers(role, this.#sources[role], project);
    for await (const { chunk } of answers('workers'))
      for (const row of chunk.workers ?? []) this.#declarations?.addRow(row);
    const shared: PlacedChunk[] = [];
    const known = [this.#sharing(answers('tasks'), shared), answers('gold'), answers('audits')];
    for await (const placed of all) {
      if (hasItems(placed)) for (const file of known.splice(0)) yield* file;
      yield placed;
    }
    pass.finish();
    for (const file of known) yield* file;
    for (const other of [...this.projects].filter((name) => name !== project))
      for (const placed of shared) yield { ...placed, chunk: { ...placed.chunk, project: other } };
    yield* answers('predictions');
  }

  /** Every question is asked of the same tasks, so those that name no project are kept for the later questions. */
  async *#sharing(tasks: AsyncGenerator<PlacedChunk>, shared: PlacedChunk[]): AsyncGenerator<PlacedChunk> {
    for await (const placed of tasks) {
      const isOfAll = this.#options.allQuestions && placed.report.columnsOf('project').length === 0;
      if (isOfAll && placed.report.shape !== WHOLE_CHUNKS) shared.push(placed);
      yield placed;
    }
  }
}
