import type { Answer, Vote } from '../../messages/chunk.js';
import type { ChunkList } from '../../messages/outcome.js';
import { checkChunk, CHUNK_LISTS, ITEM_CHECKS, rejectionOf } from '../check-chunk.js';
import { checkName } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { quote } from '../decode-error.js';
import { Chunker } from '../files/chunker.js';
import type { PlacedChunk, VotePlaces } from '../files/chunker.js';
import type { Cells } from '../files/column-builder.js';
import type { FileReport } from '../files/file-report.js';
import type { LabelsSeen } from '../files/labels-seen.js';
import type { FileRole, ReadOptions } from '../files/options.js';
import { Questions } from './questions.js';

const CHUNK_ITEMS = 5000;
const WHOLE_NUMBER = /^-?\d+$/;

/** Takes one row of a table, or the values of one flat JSON object. */
export interface RowReader {
  (cells: readonly unknown[]): void;
  /** Set if a row that is clean may go straight to the reading's `addCells`. */
  places?: VotePlaces;
}

interface ReadingContext {
  role: FileRole;
  /** The project of items that name none. */
  project: string;
  options: ReadOptions;
  report: FileReport;
  labels: LabelsSeen;
  isLive: boolean;
}

/** One file as it is being read. Layouts hand it unchecked items, and it gives back checked chunks. */
export class Reading {
  readonly role: FileRole;
  readonly options: ReadOptions;
  readonly report: FileReport;
  /** Whether the file is a pipe, whose next row may be long in coming. */
  readonly isLive: boolean;
  readonly questions: Questions;
  /** Where the row in hand starts. */
  line = 1;
  readonly #project: string;
  readonly #labels: LabelsSeen;
  readonly #chunker: Chunker;
  readonly #gold = new Map<string, unknown>();

  constructor({ role, project, options, report, labels, isLive }: ReadingContext) {
    this.role = role;
    this.isLive = isLive;
    this.options = options;
    this.report = report;
    this.questions = new Questions(options.question ?? options.labelColumn, report);
    this.#project = project;
    this.#labels = labels;
    this.#chunker = new Chunker(report, options.chunkItems ?? CHUNK_ITEMS);
  }

  skip(reason: string): void {
    this.report.skip(reason, this.line);
  }

  fault(reason: string): void {
    this.report.fault(reason, this.line);
  }

  add(list: ChunkList, fields: Fields, project?: unknown): void {
    const { missing, abstain, classes } = this.options;
    if (classes && typeof fields.label === 'string') fields.label = declaredForm(fields.label, classes);
    if (missing?.includes(String(fields.label))) return this.skip('no answer, by --missing');
    if (list === 'votes' && abstain?.includes(String(fields.label))) {
      fields = { ...fields, label: undefined, abstain: true };
    }
    try {
      const name = project === undefined ? this.#project : checkName(project, 'project');
      this.#addChecked(name, list, ITEM_CHECKS[list](fields));
    } catch (error) {
      this.fault(rejectionOf(error).message);
    }
  }

  /** From now on votes are gathered as columns, if the caller wants that and no flag makes more of a label. */
  useColumns(): boolean {
    const { columns, missing, abstain } = this.options;
    if (!columns || missing || abstain) return false;
    this.#chunker.useColumns();
    return true;
  }

  /** How many more votes the chunk in hand takes. */
  get room(): number {
    return this.#chunker.room;
  }

  /** Votes that need no check, on the lines from `firstLine` on. */
  addCells(cells: Cells, places: VotePlaces, firstLine: number): void {
    for (const label of this.#chunker.addCells(this.#project, cells, places, firstLine)) {
      this.#labels.add(label, true);
    }
  }

  /** A gold column repeats its answer beside each vote. */
  addGold(task: unknown, label: unknown, project?: unknown): void {
    if (label === undefined) return;
    const key = JSON.stringify([project, task]);
    const earlier = this.#gold.get(key);
    if (earlier === label) return;
    if (earlier !== undefined)
      this.report.warn('a task has two gold answers; the later one stands', this.line);
    this.#gold.set(key, label);
    this.add('gold', { task, label }, project);
  }

  /** A whole chunk, as the service would take it. */
  addChunk(value: Fields): void {
    const { chunk, rejected } = checkChunk(value, { project: this.#project, maxItems: Infinity });
    for (const { message, list, index } of rejected) {
      this.report.fault(message, list ? `${this.line} at ${list}[${index}]` : this.line);
    }
    if (!chunk) return;
    const { project, settings, classes, withdraw, flush } = chunk;
    const isWanted = (this.options.project ?? project) === project;
    if (isWanted && (chunk.delete || settings || classes)) {
      this.#chunker.addOrder({ project, delete: chunk.delete, settings, classes }, this.line);
    }
    for (const list of CHUNK_LISTS) {
      for (const item of chunk[list] ?? []) {
        if (this.role === 'votes' || this.role === list) this.#addChecked(project, list, item);
        else this.skip(`${list} in a file of ${this.role}`);
      }
    }
    if (isWanted && (withdraw || flush)) this.#chunker.addOrder({ project, withdraw, flush }, this.line);
    this.#chunker.cut();
  }

  /** The chunks that are full, and with `evenPartial` the one in hand too. */
  take(evenPartial: boolean): PlacedChunk[] {
    if (evenPartial) this.#chunker.cut();
    const chunks = this.#chunker.take();
    return this.questions.isAmbiguous ? [] : chunks;
  }

  #addChecked(project: string, list: ChunkList, item: object): void {
    if (project !== (this.options.project ?? project)) {
      return this.skip(`of the project ${quote(project)}, which --project leaves out`);
    }
    const { label } = item as Vote | Answer;
    if (label !== undefined) this.#labels.add(label, list === 'votes');
    this.#chunker.add(project, list, item, this.line);
  }
}

/** pandas writes 1 as 1.0 in a column that has a gap. */
function declaredForm(label: string, classes: string[]): string {
  if (!label.endsWith('.0') || classes.includes(label)) return label;
  const whole = label.slice(0, -'.0'.length);
  return WHOLE_NUMBER.test(whole) && classes.includes(whole) ? whole : label;
}
