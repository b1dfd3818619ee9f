import { quote } from '../../messages/wording.js';
import type { ReadOptions } from '../files/options.js';
import { isWeakWorker, mayBeAuthor } from '../layouts/column-names.js';
import { type Advice, asIs, type Doubt } from './doubt.js';
import { countDistinct, groupedBy, shareOf } from '../counting.js';
import type { Evidence, Seen } from './evidence.js';

/** What an export says of a task's data, and of the annotation itself, for telling installs apart. */
export const [TASK_DATA, ANNOTATION_STAMP] = ['\0data', '\0stamp'];

/** The account that a tool gives whoever installs it. */
const FIRST_ACCOUNT = /^(\d|admin|default|user|root|owner)$/i;
const FILE_PER_WORKER: Advice = { options: { filePerWorker: true }, meaning: 'each file is one worker' };

/** Several files are each one person's, and their rows do not say so; or they were taken to be, and share no task. */
export function doubtFiles(evidence: Evidence, options: ReadOptions, isWhole: boolean): Doubt | undefined {
  const { head, tallies } = evidence;
  if (countDistinct(tallies, ({ file }) => file) < 2 || head.length === 0) return undefined;
  if (options.filePerWorker) {
    const areApart =
      isWhole && !evidence.isHeadFull && countDistinct(head, ({ task }) => task) === head.length;
    if (!areApart || head[0].file === head.at(-1)?.file) return undefined;
    return head[0].file.doubt('the files name no workers, and share no task', [
      asIs('each file is a worker with tasks of their own'),
    ]);
  }
  if (options.repeats || options.workerColumn !== undefined) return undefined;
  const pairs = evidence.pairs;
  const votes = pairs.flat();
  const byFile = groupedBy(votes, ({ file }) => file);
  const areSingle = byFile.every((own) => own.every(({ worker }) => worker === own[0].worker));
  const inSeveral = (same: Seen[]): boolean => same.some(({ file }) => file !== same[0].file);
  const differ = (same: Seen[]): boolean => same.some(({ label }) => label !== same[0].label);

  if (areSingle && votes.length > 0 && votes.every(({ others }) => others.has(TASK_DATA))) {
    // Two exports of one install agree on what they both hold.
    const stampOf = ({ task, label, others }: Seen): string =>
      `${task} ${label} ${others.get(ANNOTATION_STAMP)}`;
    const isClash = (same: Seen[]): boolean =>
      countDistinct(same, ({ task }) => task) > 1 ||
      groupedBy(same, ({ worker }) => worker).some((own) => countDistinct(own, stampOf) > 1);
    const shared = [...groupedBy(votes, ({ others }) => others.get(TASK_DATA)), ...pairs].filter(inSeveral);
    if (shareOf(shared, isClash) < 0.15) return undefined;
    return votes[0].file.doubt('the files come from separate installs or projects, whose ids do not match', [
      { ...FILE_PER_WORKER, isSure: true },
    ]);
  }

  const shared = pairs.filter(inSeveral);
  if (shared.length < 0.5 * pairs.length || shareOf(shared, differ) < 0.05) return undefined;
  const [{ file, worker }] = shared[0];
  const columns = file.columnsOf('worker');
  const areAuthors =
    columns.every(mayBeAuthor) && countDistinct(pairs, ([{ task }]) => task) === pairs.length;
  const isNobody = areSingle ? FIRST_ACCOUNT.test(worker) : areAuthors;
  if (file.isExport || !(isNobody || columns.length === 0 || columns.every(isWeakWorker))) return undefined;
  const other = shared[0].find((vote) => vote.file !== file)!.file;
  return other.doubt(
    `most of its votes would replace those of ${file.name}, by the same ${quote(worker)} on the same tasks`,
    [FILE_PER_WORKER, { options: { repeats: 'last' }, meaning: 'a later file corrects an earlier one' }],
  );
}
