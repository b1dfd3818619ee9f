import type { AnswerName } from '../../messages/answers.js';
import type { Answer, TaskContent, Vote } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { ChunkList } from '../../messages/outcome.js';
import { quote } from '../../messages/wording.js';
import { checkChunk, CHUNK_LISTS, ITEM_CHECKS, rejectionOf } from '../checks/chunk.js';
import { checkName, isFields } from '../checks/field.js';
import type { Fields } from '../checks/field.js';
import { countIn, type Evidence, type Others, type Tally } from '../doubts/evidence.js';

import { Chunker } from './chunker.js';
import type { PlacedChunk, VotePlaces } from './chunker.js';
import type { Cells } from './column-builder.js';
import type { FileReport } from '../files/file-report.js';
import type { LabelsSeen } from '../files/labels-seen.js';
import type { FileRole, OtherKind, ReadOptions } from '../files/options.js';
import type { Runs } from './runs.js';
import type { Source } from '../files/source.js';
import { answerText, classesOf, kindOfVote } from '../layouts/answers/answer-text.js';
import type { AnswerFormat } from '../layouts/answers/format.js';
import { FORMATS, formatOf, listKind } from '../layouts/answers/formats.js';
import { Parts, type Pending } from '../layouts/answers/parts.js';
import { isListed, isWithheld, itemOf, listInLabel, renamed, seenOf } from './row-answer.js';
import { contentId } from '../layouts/cells.js';
import type { Header } from '../layouts/header.js';
import { settleChunkKind } from '../layouts/json/chunk-kind.js';
import { type Question, Questions } from './questions.js';
import type { ReadingState } from './reading-state.js';
import type { FeatureColumn } from '../layouts/tasks/feature-choice.js';

const CHUNK_ITEMS = 5000;
const NO_LABEL = 'label is missing';
export const NO_ANSWER = 'no answer to the question';

/** Takes one row of a table, or the values of one flat JSON object. */
export interface RowReader {
  (cells: readonly unknown[]): void;
  /** Set if a row that is clean may go straight to the reading's `addCells`. */
  plain?: PlainColumns;
}

export interface PlainColumns {
  places: VotePlaces;
  /** Whether the table has columns that are not used, which the check on the reading may want to see. */
  hasUnused: boolean;
}

export interface TaskRow {
  fields: Fields;
  project: unknown;
  header: Header;
  cells: readonly unknown[];
}

interface ReadingContext {
  role: FileRole;
  /** The project of items that name none. */
  project: string;
  options: ReadOptions;
  report: FileReport;
  /** Whether the file is a pipe, whose next row may be long in coming. */
  isLive: boolean;
  /** `worker` is the file's name, as that of a worker. With `isBoth`, it is named as votes and as tasks. */
  file: { source: Source; worker: string; isOneOfSeveral: boolean; isBoth: boolean };
  /** These four are shared by all the files. */
  features: { file?: string; columns: FeatureColumn[] };
  labels: LabelsSeen;
  evidence: Evidence;
  runs: Runs;
}

/** Where the answers to one question go. */
interface Sink {
  /** Set if the question has a project of its own. */
  project?: string;
  chunker: Chunker;
  tally: Tally;
}

interface Row extends Pending {
  list: ChunkList;
  project: unknown;
}

/** One file as it is being read. Layouts hand it unchecked items, and it gives back checked chunks. */
export class Reading implements ReadingState {
  readonly role: FileRole;
  readonly options: ReadOptions;
  readonly report: FileReport;
  readonly isLive: boolean;
  readonly file: ReadingContext['file'];
  readonly questions: Questions;
  /** Undefined if the answers are classes. */
  format: AnswerFormat | undefined;
  /** Where the row in hand starts. */
  line = 1;
  /** Which row of data it is, from 1. */
  row = 0;
  /** Gives its cells that are not used, if it has any. */
  others: (() => Others) | undefined;
  /** Set by a table of tasks, whose first rows wait until they have shown which columns are features. */
  taskRows: { add(row: TaskRow): void; release(): void } | undefined;
  readonly #context: ReadingContext;
  readonly #main: Sink;
  readonly #sinks = new Map<string | undefined, Sink>();
  readonly #gold = new Map<string, unknown>();
  /** By task, how many fields of its content have been given. */
  readonly #described = new Map<string, number>();
  readonly #parts = new Parts<Row>();

  constructor(context: ReadingContext) {
    ({
      role: this.role,
      options: this.options,
      report: this.report,
      isLive: this.isLive,
      file: this.file,
    } = context);
    this.questions = new Questions(context.options, context.report);
    this.#context = context;
    this.#main = this.#newSink();
    if (['votes', 'gold', 'audits'].includes(this.role)) this.adopt(this.options.answer);
  }

  get kind(): AnswerName {
    return this.report.answer ?? 'class';
  }

  /** Whether what an export's tasks showed is read. Release 0.1.0 labelled classes without it, so there it has to be asked for. */
  get wantsContent(): boolean {
    return this.file.isBoth || this.format !== undefined;
  }

  adopt(kind: AnswerName | undefined): void {
    this.report.answer = kind;
    this.format = formatOf(kind);
  }

  skip(reason: string): void {
    this.report.skip(reason, this.line);
  }

  /** A row that should have counted and cannot. */
  fault(reason: string, question?: Question): void {
    // An empty answer is work that is still to do, however much of it there is.
    if (reason !== NO_LABEL) countIn(this.#sinkOf(question).tally.faults, reason);
    this.report.fault(reason, this.line);
  }

  /** An answer of another kind than is being read. */
  skipKind(kind: OtherKind, question?: Question): void {
    countIn(this.#sinkOf(question).tally.otherKinds, kind);
    this.skip(
      kind === 'labels' && !this.format
        ? 'several choices at once, which is no single class; --answer labels reads them'
        : `${FORMATS[kind].noun}, which --answer ${kind} reads`,
    );
  }

  /** An answer that no kind takes, by its name. */
  skipUnread(name: string): void {
    countIn(this.#main.tally.unread, name);
    this.skip(`${name}, which cannot be aggregated`);
  }

  /** `fields.label` is the answer as the file has it, of whatever kind. */
  add(list: ChunkList, fields: Fields, project?: unknown, question?: Question): void {
    const { options } = this;
    const format = list === 'tasks' ? undefined : this.format;
    const several = format ? undefined : listInLabel(fields.label, options);
    if (several) {
      const kind = listKind(several);
      if (kind) return this.skipKind(kind, question);
      if (several.length === 0) return this.skip(NO_ANSWER);
      fields.label = several[0];
    }
    if (!format || format.isPlain) fields.label = renamed(fields.label, options);
    if (isListed(fields.label, options.missing)) return this.skip('no answer, by --missing');
    if (list === 'votes' && isListed(fields.label, options.abstain)) {
      fields = { ...fields, label: format && fields.label, abstain: true };
    }
    if (!format) return this.#addUnchecked(list, fields, fields, project, question);
    try {
      const item = itemOf(fields, format, options);
      const seen = this.evidence.isHeadFull && !this.others ? item : seenOf(fields, item);
      if (isWithheld(item) || kindOfVote(item)) this.#addUnchecked(list, item, seen, project, question);
      else this.fault(NO_LABEL, question);
    } catch (error) {
      // The other votes may show how to read this one.
      if (list === 'votes' && format.isPlain)
        this.evidence.add(this.report, this.#context.project, fields, undefined);
      this.fault(rejectionOf(error).message, question);
    }
  }

  /** What a task shows, which an export repeats beside each of its answers. */
  addContent(task: unknown, content: TaskContent, question?: Question): void {
    if (task == null || task === '') return;
    const key = JSON.stringify([this.options.allQuestions && question?.id, task]);
    // Only a worker who draws something may give the picture's size.
    const fields = Object.keys(content).length;
    if (fields <= (this.#described.get(key) ?? 0)) return;
    this.#described.set(key, fields);
    this.add('tasks', { task, ...content }, undefined, question);
  }

  /** One row of an answer that may have several, such as a box. With one bad row, the whole answer is bad. */
  addPart(list: ChunkList, fields: Fields, project?: unknown): void {
    const { label, ...item } = fields;
    const { missing, abstain, repeats } = this.options;
    const key = JSON.stringify([project, item.task, item.worker]);
    const endsAnswer = isWithheld(item) || isListed(label, abstain);
    if (endsAnswer) this.#parts.forget(key);
    if (endsAnswer || label === undefined || repeats === 'last' || isListed(label, missing))
      return this.add(list, fields, project);
    const row: Row = { list, project, fields: item, line: this.line };
    try {
      this.#parts.add(key, row, this.format!.fields(label, this.options));
    } catch (error) {
      this.#parts.add(key, { ...row, fault: rejectionOf(error).message }, {});
    }
    // Only a pipe cannot wait for its end.
    if (this.isLive && this.#parts.waiting > CHUNK_ITEMS) this.#addParts();
  }

  #addParts(): void {
    const [{ line, others }, rows] = [this, this.#parts.take()];
    this.others = undefined;
    for (const { list, fields, project, line, fault } of rows) {
      this.line = line;
      if (fault !== undefined) this.fault(fault);
      else
        this.#addUnchecked(
          list,
          fields,
          { ...fields, label: this.evidence.isHeadFull ? '' : answerText(fields) },
          project,
        );
    }
    Object.assign(this, { line, others });
  }

  /** `seen` is the vote as the check on the reading sees it. */
  #addUnchecked(list: ChunkList, fields: Fields, seen: Fields, project?: unknown, question?: Question): void {
    const sink = this.#sinkOf(question);
    if (isLongText(fields.task)) fields.task = contentId(fields.task);
    try {
      const name =
        sink.project ?? (project === undefined ? this.#context.project : checkName(project, 'project'));
      if (sink.project === undefined && this.#isLeftOut(name)) return;
      if (list === 'votes') this.#context.evidence.add(this.report, name, seen, this.others);
      this.#addChecked(sink, name, list, ITEM_CHECKS[list](fields));
    } catch (error) {
      this.fault(rejectionOf(error).message, question);
    }
    if (this.role !== 'votes' && project === undefined && this.options.allQuestions) {
      throw this.report.error(
        'with --all-questions, a column "project" has to name the question of each answer',
        this.line,
      );
    }
  }

  /** From now on votes are gathered as columns, if the caller wants that and no flag makes more of a label. */
  useColumns(): boolean {
    const { columns, missing, abstain, relabel, repeats } = this.options;
    if (!columns || this.format || missing || abstain || relabel || repeats === 'majority') return false;
    this.#main.chunker.useColumns();
    return true;
  }

  /** How many more votes the chunk in hand takes. */
  get room(): number {
    return this.#main.chunker.room;
  }

  get evidence(): Evidence {
    return this.#context.evidence;
  }

  /** The features of the first file that had any. */
  get earlierFeatures(): ReadingContext['features'] {
    return this.#context.features;
  }

  /** Votes that need no check, on the lines from `firstLine` on. */
  addCells(cells: Cells, places: VotePlaces, firstLine: number): void {
    const { project, labels, evidence } = this.#context;
    for (let row = 0; row < cells.rows && !evidence.isHeadFull; row++) {
      const [task, worker, label] = places.map((column) => {
        const cell = row * cells.width + column;
        return cells.text.slice(cells.starts[cell], cells.starts[cell + 1] - 1);
      });
      evidence.add(this.report, project, { task, worker, label }, undefined);
    }
    this.#main.tally.votes += cells.rows;
    for (const label of this.#main.chunker.addCells(project, cells, places, firstLine))
      labels.add(label, true);
  }

  /** A gold column repeats its answer beside each vote. */
  addGold(task: unknown, label: unknown, project?: unknown, question?: Question, ref?: unknown): void {
    if (label === undefined) return;
    const key = JSON.stringify([project, question?.id, task, isFields(label) && [label.left, label.right]]);
    const [earlier, answer] = [
      this.#gold.get(key),
      typeof label === 'object' ? JSON.stringify(label) : label,
    ];
    if (earlier === answer) return;
    if (earlier !== undefined)
      this.report.warn('a task has two gold answers; the later one stands', this.line);
    this.#gold.set(key, answer);
    this.add('gold', { task, label, ref }, project, question);
  }

  /** A whole chunk, as the service would take it. */
  addChunk(value: Fields): void {
    const { chunker } = this.#main;
    const { chunk, rejected } = checkChunk(value, { project: this.#context.project, maxItems: Infinity });
    for (const { message, list, index } of rejected) {
      this.report.fault(message, list ? `${this.line} at ${list}[${index}]` : this.line);
    }
    if (!chunk) return;
    const { project, settings, classes, undoRefs, withdraw, flush } = chunk;
    const isWanted = (this.options.project ?? project) === project;
    if (isWanted && (chunk.delete || settings || classes)) {
      chunker.addOrder({ project, delete: chunk.delete, settings, classes }, this.line);
      this.#context.evidence.isDeclared ||= classes !== undefined || settings !== undefined;
    }
    if (project === this.#context.project || (isWanted && this.options.answer === undefined))
      settleChunkKind(chunk, this, this.evidence.isDeclared);
    for (const list of CHUNK_LISTS) {
      for (const item of chunk[list] ?? []) {
        if (this.role !== 'votes' && this.role !== list) this.skip(`${list} in a file of ${this.role}`);
        else if (!this.#isLeftOut(project)) this.#addChecked(this.#main, project, list, item);
      }
    }
    if (isWanted && (undoRefs || withdraw || flush))
      chunker.addOrder({ project, undoRefs, withdraw, flush }, this.line);
    chunker.cut();
  }

  /** The chunks that are full, and with `evenPartial` those in hand too. */
  take(evenPartial: boolean): PlacedChunk[] {
    if (evenPartial) this.taskRows?.release();
    if (evenPartial) this.#addParts();
    const chunks = [...this.#sinks.values()].flatMap(({ chunker }) => {
      if (evenPartial) chunker.cut();
      return chunker.take();
    });
    return this.questions.isAmbiguous ? [] : chunks;
  }

  #sinkOf(question: Question | undefined): Sink {
    const project = question && this.questions.projectOf(question);
    return project === undefined
      ? this.#main
      : (this.#sinks.get(project) ?? this.#newSink(project, question?.id));
  }

  #newSink(project?: string, question?: string): Sink {
    const tally: Tally = {
      file: this.report,
      question,
      votes: 0,
      faults: new Map(),
      otherKinds: new Map(),
      unread: new Map(),
    };
    if (this.role === 'votes') this.#context.evidence.tallies.push(tally);
    const sink = {
      project,
      tally,
      chunker: new Chunker(this.report, this.options.chunkItems ?? CHUNK_ITEMS),
    };
    this.#sinks.set(project, sink);
    return sink;
  }

  #isLeftOut(project: string): boolean {
    if (project === (this.options.project ?? project) || this.options.allQuestions) return false;
    this.skip(`of the project ${quote(project)}, which --project leaves out`);
    return true;
  }

  #addChecked({ chunker, tally }: Sink, project: string, list: ChunkList, item: object): void {
    const { label } = item as Vote | Answer;
    if (label !== undefined) this.#context.labels.add(label, list === 'votes');
    else if (this.format)
      for (const name of classesOf(item)) this.#context.labels.add(name, list === 'votes');
    if (list === 'votes') {
      tally.votes++;
      if (this.options.repeats === 'majority' && !this.#context.runs.takesLead(project, item as Vote)) {
        return this.skip("a repeat, as a worker's commonest answer is their one vote");
      }
    }
    chunker.add(project, list, item, this.line);
  }
}

/** A task may be known by a text that is too long for an id. */
function isLongText(task: unknown): task is string {
  return (
    typeof task === 'string' &&
    3 * task.length > LIMITS.idBytes &&
    Buffer.byteLength(task) > LIMITS.idBytes &&
    /[\s\P{ASCII}]/u.test(task)
  );
}
