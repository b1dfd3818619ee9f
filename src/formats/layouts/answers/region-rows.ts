// What shows that a table has a row for each box, span or ring.
import { listed, quote } from '../../../messages/wording.js';
import type { Seen } from '../../doubts/evidence.js';
import { countDistinct, groupedBy, shareOf } from '../../counting.js';
import { bareName } from '../column-names.js';
import { numberIn } from '../decimals.js';
import type { Sign } from './format.js';

/**
 * Whether votes that were read as classes are regions, whose coordinates are in unused columns with these names.
 * A region that is the same for all of a task's workers was shown to them, and the class is then the answer.
 */
export function shownByParts(
  votes: Seen[],
  patterns: RegExp[],
  isRegion: (cells: string[]) => boolean,
): Sign | undefined {
  const all = [...votes[0].others.keys()];
  const names = patterns.flatMap((pattern) => all.find((name) => pattern.test(bareName(name))) ?? []);
  if (names.length < patterns.length) return undefined;
  const cellsOf = ({ others }: Seen): string[] => names.map((name) => others.get(name) ?? '');
  const placeOf = (vote: Seen): unknown[] => cellsOf(vote).map((cell) => numberIn(cell));
  const regionOf = (vote: Seen): string => placeOf(vote).join(' ');
  const marked = votes.filter((vote) => cellsOf(vote).some(Boolean));
  if (shareOf(marked, (vote) => isRegion(cellsOf(vote))) <= 0.5) return undefined;
  const taskOf = ({ task }: Seen): string => task;
  const areAlone = countDistinct(votes, taskOf) === votes.length;
  const hasOneClass = countDistinct(marked, ({ label }) => label) === 1;
  const seen = `a row for each, in ${listed(names.map(quote))}`;
  // Only regions come with no class, or with the word that there are none. Lone votes of one class choose nothing.
  const mayBeClasses =
    marked.some(({ label }) => label) &&
    votes.every((vote) => vote.label || cellsOf(vote).some(Boolean)) &&
    !(areAlone && hasOneClass);
  // One bad or mistyped cell must not change the kind.
  const whole = marked.filter((vote) => names.length === 1 || placeOf(vote).every(Number.isFinite));
  const tasks = groupedBy(whole, taskOf).filter(({ length }) => length > 1);
  const differing = shareOf(tasks, (same) => countDistinct(same, regionOf) > 1);
  if (mayBeClasses && differing < 0.1) return { seen, isSure: false, isHint: true };
  // Two numbers may as well be when the work began and ended.
  if (names.length !== 2) return { seen, isSure: true };
  const answers = groupedBy(marked, ({ task, worker }) => `${task}\0${worker}`);
  const hasSeveral = shareOf(answers, (rows) => countDistinct(rows, regionOf) > 1) >= 0.1;
  // Workers often mark the very same words, and never work at the very same times.
  const coinciding = shareOf(tasks, (same) => countDistinct(same, regionOf) < same.length);
  const isSure = hasOneClass || hasSeveral || (tasks.length >= 5 && coinciding >= 0.3);
  return { seen, isSure, isHint: !isSure };
}
