import { quote } from '../../messages/wording.js';
import type { ReadOptions } from '../files/options.js';
import { bareName, hasUsualName } from '../layouts/column-names.js';
import { isClassLike, isContent, isId, isKey, isNumber } from '../layouts/hints.js';
import { asIs, type Doubt } from './doubt.js';
import { countDistinct, groupedBy, shareOf } from '../counting.js';
import { type Evidence, otherNames, type Seen } from './evidence.js';

const OF_ANSWERS =
  /label|answer|response|verdict|choice|chosen|select|decision|vote|rating|judg|annotation|pred|^code$/i;

/** The task's column only numbers the rows of its file, and another column shows which rows are about one thing. */
export function doubtTaskColumn({ head }: Evidence, options: ReadOptions): Doubt | undefined {
  if (head.length === 0 || options.taskColumn !== undefined || options.numberRows) return undefined;
  const { file } = head[0];
  const [own] = file.columnsOf('task');
  if (own === undefined || file.isExport || (bareName(own) !== 'id' && !options.filePerWorker))
    return undefined;
  const areAlone = countDistinct(head, ({ task }) => task) === head.length;
  if (!areAlone && !options.filePerWorker) return undefined;
  const isKnown = (name: string): boolean => hasUsualName(name, 'task') || isContent(name);
  const rivals = otherNames(head).filter((name) => {
    if (!isKnown(name) && !(areAlone && isId(name))) return false;
    const filled = head.filter(({ others }) => others.get(name));
    const groups = groupedBy(filled, ({ others }) => others.get(name));
    const shared = groups.filter((group) => countDistinct(group, ({ worker }) => worker) > 1);
    const votes = groups.reduce((sum, group) => sum + countDistinct(group, ({ worker }) => worker), 0);
    const isSplit = (group: Seen[]): boolean => group.some(({ task }) => task !== group[0].task);
    return (
      votes >= 0.9 * head.length && groups.length <= 0.75 * head.length && shareOf(shared, isSplit) > 0.5
    );
  });
  if (rivals.length === 0) return undefined;
  return file.doubt(
    `rows with the same ${quote(rivals[0])} differ in ${quote(own)}, so their votes would never meet`,
    [
      ...rivals.map((name) => ({
        options: { taskColumn: name },
        meaning: `${quote(name)} is the task`,
        isSure: isKnown(name) && rivals.filter(isKnown).length === 1,
      })),
      { options: { taskColumn: own }, meaning: 'each is a task of its own' },
    ],
  );
}

/** Workers never differ in the label's column, as if it were the task's own, and do differ in another. */
export function doubtLabelColumn({ head }: Evidence, options: ReadOptions): Doubt | undefined {
  const [own] = head[0]?.file.columnsOf('label') ?? [];
  if (own === undefined || head[0].file.isExport || options.labelColumn !== undefined) return undefined;
  const words = new Set(head.map(({ label }) => label).filter((label) => label && !isNumber(label)));
  const named = otherNames(head).filter(
    (name) => OF_ANSWERS.test(name) || shareOf(head, ({ others }) => words.has(others.get(name) ?? '')) > 0.5,
  );
  if (named.length === 0) return undefined;
  const tasks = groupedBy(head, ({ project, task }) => `${project}\0${task}`).filter(
    ({ length }) => length > 1,
  );
  const varies = (valueOf: (vote: Seen) => unknown): boolean =>
    tasks.some((votes) => countDistinct(votes, valueOf) > 1);
  if (tasks.length < 4 || varies(({ label }) => label)) return undefined;
  const rivals = named.filter((name) => {
    const values = head.map(({ others }) => others.get(name) ?? '');
    const isMeasure = values.some((value) => isNumber(value) && !Number.isInteger(Number(value)));
    return !isId(name) && !isMeasure && isClassLike(values) && varies(({ others }) => others.get(name));
  });
  if (rivals.length === 0) return undefined;
  return head[0].file.doubt(
    `workers never differ on a task in ${quote(own)}, and do in ${quote(rivals[0])}`,
    [
      ...rivals.map((name) => ({
        options: { labelColumn: name },
        meaning: `${quote(name)} holds the answers`,
      })),
      asIs(`${quote(own)} holds the answers`),
    ],
  );
}

/** Only warns, since a worker may have any name. */
export function doubtWorkerNames({ head }: Evidence): undefined {
  for (const [{ worker, file }] of groupedBy(head, ({ worker }) => worker)) {
    if (isKey(worker))
      file.warn(
        `${quote(worker)} was read as one more worker; known answers belong in a file for --gold or --audit`,
      );
  }
}
