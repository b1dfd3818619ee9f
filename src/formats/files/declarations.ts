import type { Chunk, WorkerChange } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { counted, listed, quote } from '../../messages/wording.js';
import { intendedWord } from '../misspelling.js';
import type { ReadOptions, WorkerTrait } from './options.js';

type Traits = Pick<WorkerChange, 'kind' | 'group'>;

interface Named {
  flag: string;
  name: string;
  pattern?: RegExp;
  traits: Traits;
}

/** The kinds and groups that the flags give to workers. Each is declared just ahead of their first vote. */
export class Declarations {
  readonly #options: ReadOptions;
  readonly #table = new Map<string, Traits>();
  readonly #flags: Named[];
  readonly #everyone: Traits = {};
  /** By project, who has voted. */
  readonly #voters = new Map<string, Set<string>>();
  readonly warnings: string[] = [];

  constructor(options: ReadOptions) {
    this.#options = options;
    const flagsOf = (trait: keyof Traits, given: WorkerTrait[] = []): Named[] =>
      given.flatMap(({ names, value }) => {
        if (!names) Object.assign(this.#everyone, { [trait]: value });
        const traits: Traits = { [trait]: value };
        return (names ?? []).map((name) => ({
          flag: `--worker-${trait}`,
          name,
          pattern: patternOf(name),
          traits,
        }));
      });
    this.#flags = [...flagsOf('kind', options.workerKind), ...flagsOf('group', options.workerGroup)];
  }

  static areWanted({ workerKind, workerGroup, workerTable }: ReadOptions): boolean {
    return (workerKind ?? workerGroup ?? workerTable) !== undefined;
  }

  addRow({ worker, ...traits }: WorkerChange): void {
    this.#table.set(worker, { ...this.#table.get(worker), ...traits });
  }

  /** The changes for those who vote for the first time in `chunk`. */
  before(chunk: Chunk): WorkerChange[] {
    const voters = (!chunk.delete && this.#voters.get(chunk.project)) || new Set<string>();
    this.#voters.set(chunk.project, voters);
    const names = chunk.columns?.worker.values ?? chunk.votes?.map(({ worker }) => worker) ?? [];
    return this.#changes(names.filter((name) => voters.size < voters.add(name).size));
  }

  /** Throws if a name never voted, unless the project has other input. Then it gives the changes for those names. */
  rest(): WorkerChange[] {
    const { workerTable, hasOtherInput } = this.#options;
    const voters = new Set([...this.#voters.values()].flatMap((names) => [...names]));
    const unmet = this.#flags.filter(({ name, pattern }) =>
      pattern ? ![...voters].some((voter) => pattern.test(voter)) : !voters.has(name),
    );
    const absent = [...this.#table.keys()].filter((name) => !voters.has(name));
    const known = voters.size > 0 ? `; the workers are ${listed([...voters].map(quote))}` : '';
    for (const { flag, name, pattern } of unmet) {
      const meant = /[a-z]/i.test(name) ? intendedWord(name, [...voters]) : undefined;
      const problem = `${flag} names ${quote(name)}, who has no vote in this input`;
      const hint = meant === undefined ? known : `; the nearest name is ${quote(meant)}`;
      if (!hasOtherInput || (pattern && voters.size === 0)) throw new InputError(`${problem}${hint}.`);
      if (voters.size > 0) this.warnings.push(problem + hint);
    }
    if (absent.length > 0 && voters.size > 0) {
      const problem = `${workerTable} names ${counted(absent.length, 'worker')} with no vote in this input: ${listed(absent.map(quote), 3)}`;
      if (absent.length === this.#table.size && !hasOtherInput) throw new InputError(`${problem}${known}.`);
      this.warnings.push(problem);
    }
    const named = unmet.filter(({ pattern }) => !pattern).map(({ name }) => name);
    const rest = hasOtherInput ? this.#changes([...new Set([...absent, ...named])]) : [];
    if (voters.size === 0 && rest.length === 0)
      throw new InputError('The input has no votes, so --worker-kind and --worker-group need names.');
    return rest;
  }

  /** A name overrules the table, and the table what is said of everyone. */
  #changes(workers: string[]): WorkerChange[] {
    return workers.flatMap((worker) => {
      const change = { worker, ...this.#everyone, ...this.#table.get(worker) };
      for (const { name, pattern, traits } of this.#flags)
        if (pattern?.test(worker) ?? name === worker) Object.assign(change, traits);
      return Object.keys(change).length > 1 ? [change] : [];
    });
  }
}

/** In a name, `*` stands for any text. */
function patternOf(name: string): RegExp | undefined {
  const parts = name.split('*').map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  return parts.length > 1 ? new RegExp(`^${parts.join('.*')}$`, 's') : undefined;
}
