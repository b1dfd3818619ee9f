// In a project that ranks items, a question is an open item and a partner that is chosen for it.
import { UNIT } from '../../answers/kind.js';
import type { Opening, Question } from '../../messages/openings.js';
import type { OwnOpenings } from '../queries/openings/openings.js';
import { hasSeen, marksOn, wouldAdd } from '../queries/openings/places.js';
import type { Project } from '../state/project.js';
import { strengthOf } from './describe.js';
import type { Items } from './items.js';
import { comparisonId, sidesIn, sidesOf } from './sides.js';

/** The partners that are weighed for an item. The nearest of this many is about as good as the nearest of all. */
const PARTNERS = 24;
/** The items that are tried as a partner in a check. */
const TRIED = 256;
/** A prime, so that steps of this size reach every item. */
const STRIDE = 7919;
/** What a partner counts for when the comparisons that it needs are already out, or it needs none. */
const SATED = 0.01;

export function pairOpenings(project: Project, items: Items): OwnOpenings {
  const { tasks, kind } = project;
  const look = (id: string): Opening | undefined => {
    const item = items.indexOf(id);
    return item === undefined ? undefined : openingOf(project, items, item);
  };
  const isGold = (id: string): boolean => tasks.peek(id, (task) => tasks.goldOf(task)) !== undefined;
  const isStray = (item: number): boolean =>
    items.columns.votes[item] === 0 && !tasks.contents.get(items.ids[item]);
  const isNewTo = (question: Question, worker: string): boolean =>
    ordersOf(question).every((id) => marksOn(project, id, worker) === undefined);
  return {
    count: items.ids.length,
    look,
    questionOn(id, { worker, luck, needsContent, passesOver }, out) {
      if (needsContent && isStray(items.indexOf(id)!)) return undefined;
      const own = strengthOf(project, items, items.indexOf(id)!);
      let chosen: { question: Question; worth: number } | undefined;
      let weighed = 0;
      for (const other of partnersOf(items, id, luck)) {
        const question = [id, items.ids[other]];
        const [orders, holders] = [ordersOf(question), out.holdersOf(question)];
        if (passesOver(question) || isGold(orders[0]) || !wouldAdd(project, orders, worker, holders))
          continue;
        const { mean, variance } = strengthOf(project, items, other);
        const { status, wanted } = openingOf(project, items, other);
        const share = status === 'open' && out.countOn(question[1]) < wanted ? 1 : SATED;
        const worth =
          (share * kind.ranking!.bitsOf(own.mean - mean, own.variance + variance)) / (1 + holders.length);
        if (!chosen || worth > chosen.worth) {
          if (needsContent && isStray(other)) continue;
          chosen = { question, worth };
        }
        if (++weighed === PARTNERS) break;
      }
      return chosen && shown(chosen.question, luck);
    },
    goldCheck(id, { worker, luck }) {
      const sides = sidesOf(id);
      // One that was sent with a task of its own would stand out by its id.
      if (sides?.length !== 2) return undefined;
      const question = [sides[0], sides[1]];
      return isGold(id) && isNewTo(question, worker) ? shown(question, luck) : undefined;
    },
    settledCheck(id, { worker, luck }) {
      if (look(id)?.status !== 'settled') return undefined;
      let tried = 0;
      for (const other of partnersOf(items, id, luck)) {
        const question = [id, items.ids[other]];
        if (items.labels.statusOf(other) === 'settled' && isNewTo(question, worker))
          return shown(question, luck);
        if (++tried === TRIED) break;
      }
      return undefined;
    },
    questionOf(given) {
      const sides = sidesIn(given);
      return sides && [sides[0], sides[1]];
    },
    isAnswered(vote) {
      const sides = sidesIn(vote);
      return sides !== undefined && hasSeen(project, comparisonId(...sides), vote.worker);
    },
    taskOf: ([left, right]) => comparisonId(left, right),
    hasSeen: (question, worker) => ordersOf(question).some((id) => hasSeen(project, id, worker)),
  };
}

function openingOf({ settings }: Project, { labels, columns }: Items, item: number): Opening {
  const { minVotes, targetConfidence } = settings;
  const status = labels.statusOf(item);
  const votes = status ? labels.columns.votes[item] : 0;
  const known = { status: status ?? 'open', isWaiting: columns.revision[item] === 0 };
  if (votes < minVotes)
    return { ...known, stage: votes === 0 ? 'unvoted' : 'short', wanted: minVotes - votes, worth: () => 1 };
  const confidence = labels.columns.confidence[item] / UNIT;
  // A score's confidence grows no faster than the root of its comparisons. It may at most double them at a time.
  const growth = Math.min(1, (targetConfidence / confidence) ** 2 - 1);
  return {
    ...known,
    stage: 'unsure',
    wanted: Math.max(1, Math.floor(growth * votes)),
    worth: () => 1 - confidence,
  };
}

/** Every other item, in an order that the luck picks. */
function* partnersOf(items: Items, id: string, luck: number): Iterable<number> {
  const { length } = items.ids;
  const [start, stride] = [Math.floor(luck * length), length % STRIDE === 0 ? 1 : STRIDE];
  for (let step = 0; step < length; step++) {
    const other = (start + step * stride) % length;
    if (items.ids[other] !== id) yield other;
  }
}

function ordersOf([one, other]: Question): string[] {
  return [comparisonId(one, other), comparisonId(other, one)];
}

/** Judges favour a side, so the sides are drawn: by a low digit of the luck, whose high ones chose the partner. */
function shown([one, other]: Question, luck: number): Question {
  return Math.floor(luck * 2 ** 30) % 2 === 0 ? [one, other] : [other, one];
}
