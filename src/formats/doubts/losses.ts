import { counted, quote } from '../../messages/wording.js';
import type { ReadOptions } from '../files/options.js';
import { hasUsualName } from '../layouts/column-names.js';
import { asIs, type Doubt } from './doubt.js';
import { shareOf } from '../counting.js';
import { type Evidence, otherNames, type Tally } from './evidence.js';
import { readAs, whyOtherKind } from './kinds.js';

/** The share of rows that may lack each field before a column that has it is preferred. */
const MOST_GAPS = { task: 0.05, worker: 0.05, label: 0.5 };

/** Rows lack their task, worker or label, and another column of that name has it. */
export function doubtGaps({ head }: Evidence, options: ReadOptions): Doubt | undefined {
  for (const role of ['task', 'worker', 'label'] as const) {
    const lacking = head.filter((vote) => vote[role] === '');
    if (lacking.length <= MOST_GAPS[role] * head.length || options[`${role}Column`] !== undefined) continue;
    const rivals = otherNames(lacking).filter(
      (name) => hasUsualName(name, role) && shareOf(lacking, ({ others }) => !!others.get(name)) >= 0.9,
    );
    if (rivals.length === 0) continue;
    const isFull = (name: string): boolean => shareOf(head, ({ others }) => !!others.get(name)) >= 0.99;
    return lacking[0].file.doubt(
      `${lacking.length} of ${counted(head.length, 'row')} have no ${role}, but have a ${quote(rivals[0])}`,
      [
        ...rivals.map((name) => ({
          options: { [`${role}Column`]: name },
          meaning: `${quote(name)} is the ${role}`,
          isSure: role === 'worker' && /name|mail/i.test(name) && isFull(name),
        })),
        asIs('skip those rows'),
      ],
    );
  }
  return undefined;
}

/** A large share of the answers could not be votes. */
export function doubtLosses(
  { tallies }: Evidence,
  options: ReadOptions,
  isWhole: boolean,
): Doubt | undefined {
  const votes = tallies.reduce((sum, tally) => sum + tally.votes, 0);
  for (const tally of tallies) {
    const own = tally.question === undefined ? votes : tally.votes;
    const doubt =
      doubtSkipped(tally, own, isWhole, options) ?? doubtUnread(tally, own, isWhole) ?? doubtFaults(tally);
    if (doubt) return doubt;
  }
  return undefined;
}

function doubtSkipped(
  { file, question, votes: own, otherKinds }: Tally,
  allVotes: number,
  isWhole: boolean,
  { answer, asIs: isAccepted, allQuestions }: ReadOptions,
): Doubt | undefined {
  // Where each question has a tally of its own, the file's has only what was skipped.
  const votes = allQuestions ? allVotes : own;
  for (const [kind, count] of otherKinds) {
    // Some people mark regions beside a class, or in place of one. Nobody gives several labels by accident.
    const isMany = kind === 'labels' ? count > 1 && count >= 0.1 * (count + votes) : count >= 4 * votes;
    if (!isMany && !(isWhole && allVotes === 0)) continue;
    const seen = `${count} of ${counted(count + votes, 'answer')}`;
    const advice = [readAs(kind, !isAccepted), asIs('skip those answers, and read the rest')];
    return file.doubt(whyOtherKind(kind, seen, answer), advice, { question });
  }
  return undefined;
}

function doubtUnread({ file, votes, unread }: Tally, allVotes: number, isWhole: boolean): Doubt | undefined {
  const [name, count] = [...unread].sort((first, second) => second[1] - first[1]).at(0) ?? ['', 0];
  if (count === 0 || (count < Math.max(3, votes) && !(isWhole && allVotes === 0))) return undefined;
  return file.doubt(
    `its answers are ${name} (${count} of ${counted(count + votes, 'answer')}), which cannot be aggregated`,
    [asIs('skip those answers, and read the rest')],
  );
}

function doubtFaults({ file, question, votes, faults }: Tally): Doubt | undefined {
  const reasons = [...faults].sort((first, second) => second[1] - first[1]);
  const lost = reasons.reduce((sum, [, count]) => sum + count, 0);
  const share = lost / (lost + votes);
  // A file with no votes at all has an error of its own.
  if (votes === 0 && question === undefined) return undefined;
  if (!((lost >= 10 && share >= 0.25) || (lost >= 3 && share > 0.5))) return undefined;
  return file.doubt(
    `${lost} of ${counted(lost + votes, 'row')} would be dropped, most because ${reasons[0][0]}`,
    [asIs('skip those rows, and read the rest')],
    { question },
  );
}
