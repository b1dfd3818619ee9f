import { LIMITS } from '../../messages/limits.js';
import { counted, listed, quote } from '../../messages/wording.js';
import type { ReadOptions } from '../files/options.js';
import { hasUsualName } from '../layouts/column-names.js';
import { isClassLike, isIdValue, isNumber, isSentence } from '../layouts/hints.js';
import { type Advice, asIs, type Doubt } from './doubt.js';
import { countDistinct, groupedBy, shareOf } from '../counting.js';
import { type Evidence, otherNames, type Seen } from './evidence.js';
import { readAs, whyOtherKind } from './kinds.js';

/** The labels look like text, objects or ids. Declared classes, and numbers that were asked for, are never doubted. */
export function doubtClasses({ head, isDeclared }: Evidence, options: ReadOptions): Doubt | undefined {
  if (isDeclared || options.classes || (options.answer ?? 'class') !== 'class') return undefined;
  const answered = head.filter(({ label }) => label !== '');
  for (const votes of groupedBy(answered, ({ project }) => project)) {
    const labels = groupedBy(votes, ({ label }) => label);
    const areNumbers = shareOf(votes, ({ label }) => isNumber(label)) >= 0.9;
    // A project that is somewhere else may be one of numbers.
    const mayTakeNumbers = options.hasOtherInput && options.answer === undefined;
    if (areNumbers && (labels.length <= LIMITS.classes || mayTakeNumbers)) continue;
    const fault = areNumbers
      ? `its labels are ${counted(labels.length, 'different number')}, too many for classes`
      : faultOf(votes, labels);
    if (!fault) continue;
    const advice: Advice[] = rivalColumns(votes);
    if (areNumbers) advice.push({ options: { answer: 'number' }, meaning: 'they are measurements' });
    else if (!fault.includes('are objects')) advice.push(readAs('text', false));
    if (!areNumbers && labels.length <= LIMITS.classes) advice.push(asIs('each is a class of its own'));
    const { file, project } = votes[0];
    return file.doubt(fault, advice, { question: file.questions.get(project) });
  }
  return undefined;
}

function faultOf(votes: Seen[], labels: Seen[][]): string | undefined {
  const names = labels.map(([{ label }]) => label);
  const such = (some: string[]): string => `such as ${listed(some.slice(0, 2).map(quote))}`;
  const most = (test: (label: string) => boolean): string[] | undefined =>
    shareOf(names, test) > 0.5 ? names.filter(test) : undefined;
  const objects = most((name) => /^\{\s*["'].*\}$/s.test(name));
  if (objects) return `its labels are objects, and not classes (${such(objects)})`;

  // A class comes back on other tasks. A text or an id belongs to one.
  const isOfOneTask = (same: Seen[]): boolean => same.every(({ task }) => task === same[0].task);
  if (labels.length < 6 || (shareOf(labels, isOfOneTask) < 0.75 && labels.length <= LIMITS.classes))
    return undefined;
  const seen = `${labels.length} different labels in ${counted(votes.length, 'vote')}`;
  const sentences = most(isSentence);
  if (sentences) return whyOtherKind('text', `${seen}, ${such(sentences)}`);
  const isScattered = labels.length >= 30 && labels.length > 1.5 * countDistinct(votes, ({ task }) => task);
  if (!isScattered && !most(isIdValue)) return undefined;
  return `its labels look like ids or free text, and not like classes (${seen}, ${such(names)})`;
}

/** Unused columns that do hold classes. A judge's `verdict` often stands beside its `response`. */
function rivalColumns(votes: Seen[]): Advice[] {
  const rivals = otherNames(votes).filter((name) =>
    isClassLike(votes.map(({ others }) => others.get(name) ?? '')),
  );
  const named = rivals.filter((name) => hasUsualName(name, 'label'));
  return (named.length > 0 ? named : rivals.slice(0, 4)).map((name) => ({
    options: { labelColumn: name },
    meaning: `${quote(name)} holds the answers`,
    isSure: named.length === 1 && /verdict|decision|grade|rating/i.test(name),
  }));
}
