import { counted, listed, quote } from '../../messages/wording.js';
import type { FileReport } from '../files/file-report.js';
import type { ReadOptions } from '../files/options.js';

const MOST_LISTED = 30;
/** Short enough for the name of a project in any script. */
const LONGEST_NAME = 60;

export interface Question {
  /** Unique in its file. */
  id: string;
  /** Other names by which a user may choose it. */
  aliases?: string[];
  /** As the workers saw it. */
  wording?: string;
}

/** One project has one question. This finds the one that a file has or the user chose, or gives each a project. */
export class Questions {
  readonly #wanted: string | undefined;
  readonly #options: ReadOptions;
  readonly #ignored: Set<string>;
  readonly #report: FileReport;
  readonly #seen = new Map<string, Question>();
  readonly #matching = new Set<string>();
  readonly #projects = new Map<string, string>();
  /** By id, the names of those that had answers of another kind than is read. */
  readonly #passedOver = new Map<string, string>();
  #secondLine: number | undefined;

  constructor(options: ReadOptions, report: FileReport) {
    this.#wanted = (options.question ?? options.labelColumn)?.trim().toLowerCase();
    this.#options = options;
    this.#ignored = new Set(options.ignoreColumn?.map((name) => name.trim().toLowerCase()));
    this.#report = report;
  }

  get isChosen(): boolean {
    return this.#wanted !== undefined;
  }

  /** The file is then read on, only so that the error can list every question. */
  get isAmbiguous(): boolean {
    return this.#matching.size > 1 && !this.#options.allQuestions;
  }

  /** The questions that have been read so far. */
  get accepted(): Question[] {
    return Array.from(this.#matching, (id) => this.#seen.get(id)!);
  }

  /** Whether a flag names it. */
  isWanted({ id, aliases = [], wording = id }: Question): boolean {
    return (
      this.#wanted !== undefined &&
      [id, ...aliases, wording].some((name) => name.toLowerCase() === this.#wanted)
    );
  }

  accepts(question: Question, line: number): boolean {
    const { id } = question;
    if (this.#matching.has(id)) return true;
    if (this.#isIgnored(question)) return false;
    const isMatch = !this.#wanted || this.isWanted(question);
    if (!this.#seen.has(id) && (isMatch || this.#seen.size < MOST_LISTED)) this.#seen.set(id, question);
    if (isMatch) this.#matching.add(id);
    if (this.isAmbiguous) this.#secondLine ??= line;
    return isMatch;
  }

  /** Takes note of an answer that --all-questions does not read. */
  passOver(question: Question): void {
    if (!this.#isIgnored(question)) this.#passedOver.set(question.id, question.aliases?.[0] ?? question.id);
  }

  /** The question's own project, or undefined unless each has one. */
  projectOf({ id, aliases }: Question): string | undefined {
    const { allQuestions, project } = this.#options;
    if (!allQuestions || this.#projects.has(id)) return this.#projects.get(id);
    const names = [aliases?.[0] ?? id, id, `${this.#projects.size + 1} ${id}`].map(
      (name) => (project === undefined ? '' : `${project}-`) + name.slice(0, LONGEST_NAME).toWellFormed(),
    );
    const name = names.find((name) => !this.#report.questions.has(name)) ?? names[2];
    this.#projects.set(id, name);
    this.#report.questions.set(name, id);
    return name;
  }

  /** Adds what was chosen to the file's description, and warns of what was passed over. */
  describe(): void {
    const unread = [...this.#passedOver].flatMap(([id, name]) => (this.#matching.has(id) ? [] : quote(name)));
    if (unread.length > 0) {
      this.#report.warn(
        `--all-questions reads one kind of answer in a run, and left out ${listed(unread, MOST_LISTED)}; --question reads each by itself`,
      );
    }
    const names = this.#names([...this.#matching]).map(quote);
    if (names.length === 0 || this.isAmbiguous) return;
    const chosen = `${names.length > 1 ? `${counted(names.length, 'question')}:` : 'question'} ${listed(names)}`;
    this.#report.layout = [this.#report.layout, chosen].filter(Boolean).join(', ');
  }

  /** Throws unless the questions so far leave exactly one, or all were asked for, or there were none. */
  finish(): void {
    if (this.#seen.size === 0 || (this.#matching.size > 0 && !this.isAmbiguous)) return;
    const ids = [...(this.isAmbiguous ? this.#matching : this.#seen.keys())].slice(0, MOST_LISTED);
    const names = this.#names(ids);
    const choices = names.map((question, at) => {
      const wording = this.#seen.get(ids[at])?.wording;
      return { options: { question }, meaning: wording ? quote(wording) : '' };
    });
    const all = {
      options: { allQuestions: true },
      meaning: 'a project for each of those that have one kind of answer',
    };
    const problem = this.isAmbiguous
      ? 'it has several questions:'
      : `it has no question ${quote(this.#wanted ?? '')}, only`;
    throw this.#report.doubt(
      `${problem} ${listed(names.map(quote))}`,
      this.#wanted || !this.#options.takesProjects ? choices : [all, ...choices],
      {
        line: this.#secondLine,
      },
    );
  }

  #isIgnored({ id, aliases = [], wording = id }: Question): boolean {
    return [id, ...aliases, wording].some((name) => this.#ignored.has(name.toLowerCase()));
  }

  /** Each question's first alias, unless another has it too. */
  #names(ids: string[]): string[] {
    const short = ids.map((id) => this.#seen.get(id)?.aliases?.[0] ?? id);
    return new Set(short).size === ids.length ? short : ids;
  }
}
