import type { Vote } from '../../messages/chunk.js';
import type { ChunkList } from '../../messages/outcome.js';
import { quote } from '../../messages/wording.js';
import type { Tally } from '../doubts/evidence.js';
import { classesOf } from '../layouts/answers/answer-text.js';
import { formatOf } from '../layouts/answers/formats.js';
import { Chunker, type VotePlaces } from './chunker.js';
import type { Cells } from './column-builder.js';
import type { ReadingContext } from './context.js';

export const CHUNK_ITEMS = 5000;

/** Where the checked answers to one question go. It counts them, and gathers those that the flags keep into chunks. */
export class Sink {
  readonly chunker: Chunker;
  readonly tally: Tally;
  readonly #context: ReadingContext;

  /** `question` is given if it has a project of its own. */
  constructor(context: ReadingContext, question?: string) {
    const { report: file, options, role, evidence } = context;
    this.#context = context;
    this.chunker = new Chunker(file, options.chunkItems ?? CHUNK_ITEMS);
    this.tally = { file, question, votes: 0, faults: new Map(), otherKinds: new Map(), unread: new Map() };
    if (role === 'votes') evidence.tallies.push(this.tally);
  }

  /** Whether --project lets an item of this project in. If not, it is counted as skipped. */
  admits(project: string, line: number): boolean {
    const { options, report } = this.#context;
    if (project === (options.project ?? project) || options.allQuestions) return true;
    report.skip(`of the project ${quote(project)}, which --project leaves out`, line);
    return false;
  }

  add(project: string, list: ChunkList, item: object, line: number): void {
    const { options, report, labels, runs } = this.#context;
    const { label } = item as Vote;
    const isVote = list === 'votes';
    if (label !== undefined) labels.add(label, isVote);
    else if (formatOf(report.answer)) for (const name of classesOf(item)) labels.add(name, isVote);
    if (isVote) this.tally.votes++;
    if (isVote && options.repeats === 'majority' && !runs.takesLead(project, item as Vote))
      report.skip("a repeat, as a worker's commonest answer is their one vote", line);
    else this.chunker.add(project, list, item, line);
  }

  /** From now on votes are gathered as columns, if the caller wants that and no flag makes more of a label. */
  useColumns(): boolean {
    const { columns, missing, abstain, relabel, repeats, answer } = this.#context.options;
    if (!columns || formatOf(answer) || missing || abstain || relabel || repeats === 'majority') return false;
    this.chunker.useColumns();
    return true;
  }

  /** Votes that need no check, on the lines from `firstLine` on. */
  addCells(cells: Cells, places: VotePlaces, firstLine: number): void {
    const { project, report, labels, evidence } = this.#context;
    for (let row = 0; row < cells.rows && !evidence.isHeadFull; row++) {
      const [task, worker, label] = places.map((column) => {
        const cell = row * cells.width + column;
        return cells.text.slice(cells.starts[cell], cells.starts[cell + 1] - 1);
      });
      evidence.add(report, project, { task, worker, label }, undefined);
    }
    this.tally.votes += cells.rows;
    for (const label of this.chunker.addCells(project, cells, places, firstLine)) labels.add(label, true);
  }
}
