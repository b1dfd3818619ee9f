import { counted, listed, quote } from '../../messages/wording.js';
import type { PlacedChunk } from '../reading/chunker.js';

const IDS_SHOWN = 3;
/** A stream of votes may never end, and so many tell how its ids are spelt. */
const MOST_UNDESCRIBED = 1_000_000;
const SUM = /^((grand )?totals?|sum|mean|average):?$/i;

/** Holds the ids of `--tasks` against those of the votes. A task whose id is spelt another way would teach nothing. */
export class TaskMatch {
  /** By task, the project and the file that last had it. */
  readonly #described = new Map<string, string>();
  readonly #repeated = new Set<string>();
  readonly #linked = new Set<string>();
  readonly #voted = new Set<string>();

  add({ chunk: { project, tasks = [], votes = [], columns }, report }: PlacedChunk): void {
    const place = `${project} ${report.name}`;
    for (const { task, links = [] } of tasks) {
      // Two files may each say something of a task, and an export says more of one as it learns it.
      if (this.#described.get(task) === place && !report.isExport) this.#repeated.add(task);
      this.#described.set(task, place);
      for (const link of links) this.#linked.add(link);
    }
    if (this.#voted.size > this.#described.size + MOST_UNDESCRIBED) return;
    for (const { task, left, right } of votes)
      for (const id of [task, left, right]) if (id) this.#voted.add(id);
    for (const code of columns?.task.codes ?? []) this.#voted.add(columns!.task.values[code]);
  }

  /** With `hasOtherInput`, what these files lack may have come before. */
  remarks(hasOtherInput: boolean): string[] {
    const [described, voted] = [this.#described, this.#voted];
    if (described.size === 0) return ['warning: --tasks says nothing of any task'];
    const undescribed = [...voted].filter((task) => !described.has(task));
    const unvoted = [...described.keys()].filter((task) => !voted.has(task));
    const unknown = [...this.#linked].filter((task) => !described.has(task) && !voted.has(task));
    const remarks: string[] = [];
    const spellings = new Map(undescribed.map((task) => [loosely(task), task]));
    const misspelt = unvoted.filter((task) => spellings.has(loosely(task)));
    if (misspelt.length > 0) {
      const example = `${quote(misspelt[0])} against ${quote(spellings.get(loosely(misspelt[0]))!)}`;
      remarks.push(
        `warning: --tasks and the votes spell the ids of ${counted(misspelt.length, 'task')} differently, and so do not match: ${example}`,
      );
    } else if (voted.size > 0 && undescribed.length === voted.size) {
      remarks.push(
        `warning: no task of --tasks has a vote here: it has ${some(unvoted)}, and the votes have ${some(undescribed)}`,
      );
    } else if (undescribed.length > 0 && !hasOtherInput) {
      remarks.push(
        `note: --tasks lacks ${counted(undescribed.length, 'task')} of the votes: ${some(undescribed)}`,
      );
    }
    const sum = unvoted.find((task) => SUM.test(task));
    if (sum)
      remarks.push(`warning: the row ${quote(sum)} of --tasks was read as a task; remove it if it is none`);
    if (this.#repeated.size > 0) {
      remarks.push(
        `warning: --tasks has several rows for ${counted(this.#repeated.size, 'task')}, of which the last stands: ${some([...this.#repeated])}`,
      );
    }
    if (unknown.length > 0) {
      remarks.push(
        `${hasOtherInput ? 'note' : 'warning'}: links name ${counted(unknown.length, 'task')} that no file here has: ${some(unknown)}; "|" joins several`,
      );
    }
    return remarks;
  }
}

function some(ids: string[]): string {
  return listed(ids.map(quote), IDS_SHOWN);
}

/** Without what a spreadsheet, pandas or a listing of files does to an id. */
function loosely(id: string): string {
  return id
    .trim()
    .toLowerCase()
    .replace(/\.(0+|[a-z]\w{2,3})$/, '')
    .replace(/^0+(?=.)/, '');
}
