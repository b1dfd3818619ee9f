import { counted, quote } from '../../messages/wording.js';
import type { ReadOptions } from '../files/options.js';
import { bareName, hasUsualName, mayBeAuthor } from '../layouts/column-names.js';
import {
  isCondition,
  isContent,
  isFacet,
  isRun,
  isSentence,
  isTime,
  isTimeValue,
  isUsage,
  namesWorker,
} from '../layouts/hints.js';
import { type Advice, asIs, type Doubt } from './doubt.js';
import { countDistinct, groupedBy, shareOf } from '../counting.js';
import { type Evidence, otherNames, type Seen } from './evidence.js';
import { readAs, whyOtherKind } from './kinds.js';

const MOST_COLUMNS = 4;
const LARGE_SHARE = 0.2;

const KEEP_LAST: Advice = { options: { repeats: 'last' }, meaning: "a worker's last answer stands" };
const KEEP_COMMONEST: Advice = {
  options: { repeats: 'majority' },
  meaning: "they are repeated runs: a worker's commonest answer is their vote",
};

/** Votes replace one another, and either an unused column tells them apart or there are very many. */
export function doubtRepeats(evidence: Evidence, options: ReadOptions): Doubt | undefined {
  if (options.repeats === 'last') return undefined;
  // A later file may correct an earlier one, and a platform's export has the repeats that really happened.
  const all = evidence.pairs;
  if (all.every(({ length }) => length === 1)) return undefined;
  const pairs = all.flatMap((pair) => (pair.length > 1 ? groupedBy(pair, ({ file }) => file) : [pair]));
  for (const own of groupedBy(pairs, ([{ file }]) => file)) {
    const repeated = own.filter(({ length }) => length > 1);
    const doubt = repeated.length > 0 && !own[0][0].file.isExport && doubtFile(own.flat(), repeated, options);
    if (doubt) return doubt;
  }
  return undefined;
}

function doubtFile(votes: Seen[], repeated: Seen[][], options: ReadOptions): Doubt | undefined {
  const { file } = votes[0];
  const repeats = repeatsLeft(repeated, []);
  const changes = repeated.reduce((sum, pair) => sum + countDistinct(pair, ({ label }) => label) - 1, 0);
  const share = repeats / votes.length;
  if (share < 0.02) return undefined;
  const [example] = repeated.find((pair) => pair.some(({ label }) => label !== pair[0].label)) ?? repeated[0];
  const seen =
    `${Math.round(100 * share)}% of its votes would replace another by the same worker on the same task, ` +
    `as with ${quote(example.worker)} on ${quote(example.task)}`;

  const names = otherNames(repeated.flat());
  const varying = names.filter((name) => repeatsLeft(repeated, [name]) < repeats).map(bareName);
  if (varying.includes('x') && varying.includes('y') && share >= 0.1) {
    return file.doubt('its answers are key points (a row for each), which cannot be aggregated', [
      asIs("a worker's last row labels the whole task"),
    ]);
  }
  const columns = explainingColumns(votes, repeated, names);
  const parts = columns.filter((name) => !isRun(name));
  const isNamed = columns.every((name) => isFacet(name) || isRun(name));
  const isLarge = share >= LARGE_SHARE || (columns.every(isFacet) && share >= 0.05 && repeats >= 20);
  const differing = repeated.reduce(
    (sum, pair) => sum + pair.filter(({ label }) => label !== pair[0].label).length,
    0,
  );
  const matters = isNamed
    ? isLarge || changes > 0
    : isLarge && differing >= 0.1 * repeats && (repeats >= 10 || share >= 2 * LARGE_SHARE);
  const isExplained = columns.length > 0 && matters;
  if (isExplained && (parts.length > 0 || !options.repeats)) {
    const runs = parts.length < columns.length ? KEEP_COMMONEST.options : {};
    const joined = (role: 'task' | 'worker'): Advice[] => {
      const own = file.columnsOf(role);
      const meaning = `a ${role} for each ${[...own, ...parts].map(quote).join(' and ')}`;
      // A column named `task` may only say what kind of task it is.
      const isItem = share >= 0.8 && parts.every((name) => isFacet(name) || hasUsualName(name, 'task'));
      const isSure = role === 'task' && ((isNamed && isLarge) || isItem);
      const option = { [`${role}Column`]: [...own, ...parts].join(','), ...runs };
      return own.length > 0 && parts.length > 0 ? [{ options: option, meaning, isSure }] : [];
    };
    const rivals = file.columnsOf('worker').every(mayBeAuthor) ? parts.filter(namesWorker) : [];
    const isOfWorker = parts.some((name) => namesWorker(name) || /prompt|temperature|persona/i.test(name));
    return file.doubt(`${seen}, and they differ in ${columns.map(quote).join(' and ')}`, [
      ...rivals.map((name) => ({
        options: { workerColumn: name },
        meaning: `${quote(name)} is the worker`,
        isSure: rivals.length === 1 && file.columnsOf('worker').length === 1,
      })),
      ...(isOfWorker
        ? [...joined('worker'), ...joined('task')]
        : [...joined('task'), ...(isNamed ? [] : joined('worker'))]),
      ...(options.repeats ? [] : [{ ...KEEP_COMMONEST, isSure: parts.length === 0 && isLarge }]),
      KEEP_LAST,
    ]);
  }

  if (columns.length > 0 && changes > 2 && !options.repeats) {
    file.warn(`some votes replace others from which they differ in ${columns.map(quote).join(' and ')}`);
  }

  // With a time or a revision, later votes are plainly meant to replace earlier ones.
  if (options.repeats || file.columnsOf('time').length > 0) return undefined;
  const isDated = names.some((name) => isTime(name) && repeatsLeft(repeated, [name]) <= 0.1 * repeats);
  if (
    (options.answer ?? 'class') === 'class' &&
    changes === repeats &&
    repeats >= 4 &&
    share >= LARGE_SHARE &&
    !isDated
  ) {
    const rows = `a row for each: ${counted(repeats, 'row')} of ${votes.length} give a worker's further label for a task`;
    return file.doubt(whyOtherKind('labels', rows, options.answer), [
      readAs('labels', false),
      { ...KEEP_LAST, meaning: `they are corrections: ${KEEP_LAST.meaning}` },
    ]);
  }
  const isMost = share >= 0.4 && repeats >= 10 && changes >= Math.min(0.1 * repeats, 0.2 * repeated.length);
  if (!isMost || (isDated && share <= 0.5)) return undefined;
  // With one worker, the true task's column differs in every row, and so explained nothing above.
  const items = names.filter((name) => isContent(name) && repeatsLeft(repeated, [name]) === 0);
  return file.doubt(seen, [
    ...items.map((name) => ({ options: { taskColumn: name }, meaning: `${quote(name)} is the task` })),
    KEEP_COMMONEST,
    KEEP_LAST,
  ]);
}

/** The few columns that tell nearly all the repeats apart, if there are such. */
function explainingColumns(votes: Seen[], repeated: Seen[][], names: string[]): string[] {
  const repeats = repeatsLeft(repeated, []);
  const candidates = names.filter(
    (name) => repeatsLeft(repeated, [name]) < repeats && mayExplain(name, votes, repeats / votes.length),
  );
  const chosen: string[] = [];
  let left = repeats;
  // Columns with telling names go first, since another may only number their combinations.
  const telling = candidates.filter((name) => isFacet(name) || isRun(name));
  for (const some of [telling, candidates.filter(isCondition), candidates]) {
    while (left > 0.1 * repeats && chosen.length < MOST_COLUMNS) {
      const lefts = some.map((name) => repeatsLeft(repeated, [...chosen, name]));
      const least = Math.min(...lefts);
      if (least >= left - 0.05 * repeats) break;
      chosen.push(some[lefts.indexOf(least)]);
      left = least;
    }
  }
  const isEnough = left <= 0.1 * repeats || (left <= 0.7 * repeats && chosen.every(isFacet));
  return isEnough ? names.filter((name) => chosen.includes(name)) : [];
}

/** A row's own id, its time and its answer in other words all differ between repeats, and explain nothing. */
function mayExplain(name: string, votes: Seen[], share: number): boolean {
  if (isFacet(name)) return true;
  const valueOf = ({ others }: Seen): string => others.get(name) ?? '';
  // `trial` may also count a person's tasks, of which a few were shown twice.
  if (isRun(name))
    return (
      share >= 2 * LARGE_SHARE ||
      (share >= LARGE_SHARE && countDistinct(votes, valueOf) <= Math.min(20, votes.length / 2))
    );
  if (
    isTime(name) ||
    isUsage(name) ||
    hasUsualName(name, 'confidence') ||
    shareOf(votes, (vote) => isTimeValue(valueOf(vote))) > 0.5
  )
    return false;
  const values = countDistinct(votes, valueOf);
  const followsLabel =
    countDistinct(votes, (vote) => `${vote.label}\0${valueOf(vote)}`) ===
    countDistinct(votes, ({ label }) => label);
  const isReason =
    /reason|rationale|expla|comment|note/i.test(name) &&
    shareOf(votes, (vote) => isSentence(valueOf(vote))) > 0.3;
  return values <= 0.6 * votes.length && !followsLabel && !isReason;
}

/** How many votes would still be replaced if these columns were part of the task. */
function repeatsLeft(repeated: Seen[][], names: string[]): number {
  const keyOf = ({ others }: Seen): string => names.map((name) => others.get(name)).join('\0');
  return repeated.reduce((sum, pair) => sum + pair.length - countDistinct(pair, keyOf), 0);
}
