import { counted } from '../../messages/wording.js';
import type { AnswerName } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import type { ChunkList } from '../../messages/outcome.js';
import { type Advice, Doubt } from '../doubts/doubt.js';

const LINES_SHOWN = 3;
const REASONS_KEPT = 12;
const OTHER_REASONS = 'other reasons';

export const WHOLE_CHUNKS = 'whole chunks';

const NOUNS: Record<ChunkList, string> = {
  votes: 'vote',
  gold: 'gold answer',
  audits: 'audit',
  predictions: 'prediction',
  workers: 'worker change',
  tasks: 'task',
};

/** A line, and which item on it if it starts a whole chunk. */
type Place = number | string;

/** What was read from one file and what was not, so that nothing is dropped silently. */
export class FileReport {
  readonly name: string;
  /** How the file was understood. */
  layout = '';
  /** The name of that layout. */
  shape = WHOLE_CHUNKS;
  /** The roles that no column has, and where each comes from. */
  madeUp: [role: string, source: string][] = [];
  /** Whether a tool wrote it, whose columns mean what the tool says. */
  isExport = false;
  /** By column, what it was read as. */
  readonly roles = new Map<string, string>();
  /** By project, the question that it holds, if each has its own. */
  readonly questions = new Map<string, string>();
  /** The kind of answer that it was read as, if a flag or a file says. */
  answer: AnswerName | undefined;
  /** What its places are called. */
  unit: 'line' | 'row' | 'record' = 'line';
  readonly taken: Record<ChunkList, number> = {
    votes: 0,
    gold: 0,
    audits: 0,
    predictions: 0,
    workers: 0,
    tasks: 0,
  };
  readonly #strict: boolean;
  readonly #skips = new Map<string, { count: number; lines: Place[] }>();
  readonly #warnings = new Map<string, number | undefined>();
  readonly #notes = new Set<string>();

  constructor(name: string, strict = false) {
    this.name = name;
    this.#strict = strict;
  }

  error(message: string, line?: Place): InputError {
    return new InputError(`${this.#place(line)}: ${message}${/[.?]$|\n/.test(message) ? '' : '.'}`);
  }

  /** An error that some flags may settle. */
  doubt(message: string, advice: Advice[], about: { line?: number; question?: string } = {}): Doubt {
    return new Doubt(this.error(message, about.line).message, advice, about.question);
  }

  columnsOf(role: string): string[] {
    return [...this.roles].flatMap(([name, own]) => (own === role ? [name] : []));
  }

  /** Something that is rightly no vote, such as rejected work. */
  skip(reason: string, line: Place): void {
    const key = this.#skips.has(reason) || this.#skips.size < REASONS_KEPT ? reason : OTHER_REASONS;
    const skip = this.#skips.get(key) ?? { count: 0, lines: [] };
    this.#skips.set(key, skip);
    skip.count++;
    if (skip.lines.length <= LINES_SHOWN && skip.lines.at(-1) !== line) skip.lines.push(line);
  }

  /** Something that should have counted and cannot. */
  fault(reason: string, line: Place): void {
    if (this.#strict) throw this.error(reason, line);
    this.skip(reason, line);
  }

  /** A warning is given once, at its first place. */
  warn(message: string, line?: number): void {
    if (!this.#warnings.has(message) && this.#warnings.size < REASONS_KEPT) this.#warnings.set(message, line);
  }

  /** Another reading that the user may want. */
  note(message: string): void {
    this.#notes.add(message);
  }

  /** One line on what was read. */
  headline(): string {
    return `${this.name}: read ${countedItems([this])}${this.layout && ` (${this.layout})`}`;
  }

  /** A line for each reason for skipping, and for each warning. */
  remarks(): string[] {
    const skips = [...this.#skips].map(([reason, { count, lines }]) => {
      const places = lines.slice(0, LINES_SHOWN).join(', ') + (lines.length > LINES_SHOWN ? ', ...' : '');
      return `${this.name}: skipped ${count}: ${reason} (${this.unit}${lines.length > 1 ? 's' : ''} ${places})`;
    });
    const warnings = [...this.#warnings].map(
      ([message, line]) => `warning: ${this.#place(line)}: ${message}`,
    );
    return [...skips, ...warnings, ...[...this.#notes].map((message) => `note: ${this.name}: ${message}`)];
  }

  #place(line?: Place): string {
    return line === undefined ? this.name : `${this.name}, ${this.unit} ${line}`;
  }
}

export function countedItems(reports: readonly FileReport[]): string {
  const parts = (Object.keys(NOUNS) as ChunkList[]).flatMap((list) => {
    const count = reports.reduce((sum, { taken }) => sum + taken[list], 0);
    return count > 0 ? [counted(count, NOUNS[list])] : [];
  });
  return parts.join(', ') || 'nothing';
}
