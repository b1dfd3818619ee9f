import type { AnswerName } from '../../messages/answers.js';
import type { TaskContent } from '../../messages/chunk.js';
import type { ChunkList } from '../../messages/outcome.js';
import { ITEM_CHECKS, rejectionOf } from '../checks/chunk.js';
import { checkName, type Fields, isFields } from '../checks/field.js';
import { countIn, type Evidence, type Others } from '../doubts/evidence.js';
import type { FileReport } from '../files/file-report.js';
import type { FileRole, OtherKind, ReadOptions } from '../files/options.js';
import { answerText, kindOfVote } from '../layouts/answers/answer-text.js';
import type { AnswerFormat } from '../layouts/answers/format.js';
import { FORMATS, formatOf, listKind } from '../layouts/answers/formats.js';
import { contentId, isLongText } from '../layouts/cells.js';
import type { TaskRow } from '../layouts/row-reader.js';
import type { PlacedChunk } from './chunker.js';
import type { ReadingContext } from './context.js';
import { Parts } from './parts.js';
import { type Question, Questions } from './questions.js';
import type { ReadingState } from './reading-state.js';
import { isListed, isWithheld, itemOf, listInLabel, renamed, seenOf } from './row-answer.js';
import { CHUNK_ITEMS, Sink } from './sink.js';

const NO_LABEL = 'label is missing';
export const NO_ANSWER = 'no answer to the question';

/** One file as it is being read. Layouts hand it unchecked items, and it gives back checked chunks. */
export class Reading implements ReadingState {
  readonly role: FileRole;
  readonly project: string;
  readonly options: ReadOptions;
  readonly report: FileReport;
  readonly isLive: boolean;
  readonly file: ReadingContext['file'];
  readonly evidence: Evidence;
  readonly earlierFeatures: ReadingContext['features'];
  readonly questions: Questions;
  /** Of all that has no question with a project of its own. */
  readonly sink: Sink;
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
  /** By project. */
  readonly #sinks = new Map<string, Sink>();
  readonly #gold = new Map<string, unknown>();
  /** By task, how many fields of its content have been given. */
  readonly #described = new Map<string, number>();
  readonly #parts = new Parts();

  constructor(context: ReadingContext) {
    this.role = context.role;
    this.project = context.project;
    this.options = context.options;
    this.report = context.report;
    this.isLive = context.isLive;
    this.file = context.file;
    this.evidence = context.evidence;
    this.earlierFeatures = context.features;
    this.questions = new Questions(context.options, context.report);
    this.sink = new Sink(context);
    this.#context = context;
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
    countIn(this.sink.tally.unread, name);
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
      if (list === 'votes' && format.isPlain) this.evidence.add(this.report, this.project, fields, undefined);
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
    const row = { list, project, fields: item, line: this.line };
    const endsAnswer = isWithheld(item) || isListed(label, abstain);
    if (endsAnswer) this.#parts.forget(row);
    if (endsAnswer || label === undefined || repeats === 'last' || isListed(label, missing))
      return this.add(list, fields, project);
    try {
      this.#parts.add(row, this.format!.fields(label, this.options));
    } catch (error) {
      this.#parts.add({ ...row, fault: rejectionOf(error).message }, {});
    }
    // Only a pipe cannot wait for its end.
    if (this.isLive && this.#parts.waiting > CHUNK_ITEMS) this.#addParts();
  }

  #addParts(): void {
    const [{ line, others }, rows] = [this, this.#parts.take()];
    this.others = undefined;
    for (const { list, fields, project, line, fault } of rows) {
      this.line = line;
      const label = this.evidence.isHeadFull ? '' : answerText(fields);
      if (fault !== undefined) this.fault(fault);
      else this.#addUnchecked(list, fields, { ...fields, label }, project);
    }
    Object.assign(this, { line, others });
  }

  /** `seen` is the vote as the check on the reading sees it. */
  #addUnchecked(list: ChunkList, fields: Fields, seen: Fields, project?: unknown, question?: Question): void {
    const sink = this.#sinkOf(question);
    const ofQuestion = question && this.questions.projectOf(question);
    if (isLongText(fields.task)) fields.task = contentId(fields.task);
    try {
      const name = ofQuestion ?? (project === undefined ? this.project : checkName(project, 'project'));
      if (!sink.admits(name, this.line)) return;
      if (list === 'votes') this.evidence.add(this.report, name, seen, this.others);
      sink.add(name, list, ITEM_CHECKS[list](fields), this.line);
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

  /** The chunks that are full, and with `evenPartial` those in hand too. */
  take(evenPartial: boolean): PlacedChunk[] {
    if (evenPartial) this.taskRows?.release();
    if (evenPartial) this.#addParts();
    const chunks = [this.sink, ...this.#sinks.values()].flatMap(({ chunker }) => {
      if (evenPartial) chunker.cut();
      return chunker.take();
    });
    return this.questions.isAmbiguous ? [] : chunks;
  }

  #sinkOf(question: Question | undefined): Sink {
    const project = question && this.questions.projectOf(question);
    if (project === undefined) return this.sink;
    if (!this.#sinks.has(project)) this.#sinks.set(project, new Sink(this.#context, question!.id));
    return this.#sinks.get(project)!;
  }
}
