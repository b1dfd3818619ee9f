// Several labels a task: simulated tasks and workers, the measures, and the plain counts.
import type { AnswerFields } from '../../messages/answers.js';
import type { Random } from '../../model/random.js';
import type { Scored, Trial } from './trial.js';

const CLASSES = ['traffic', 'voice', 'music', 'wind', 'birds', 'siren', 'dog', 'drill'];
/** The share of the tasks that have the first class, and how fast that falls with a class's place. */
const SHARES = { first: 0.5, fall: 0.5 };
/** With more classes than this, a worker invents no more labels in all. */
const FEW_CLASSES = 8;
/** For each unit by which skill falls short of 1: the chance of missing a label, and of inventing one. */
const ERRORS = { missed: 1, invented: 0.15 };

/** Labels in the answers that were found, in the true ones, and in both. */
interface Counts {
  found: number;
  wanted: number;
  both: number;
}

export const labelsTrial: Trial = trialOf(CLASSES);

function trialOf(classes: readonly string[]): Trial {
  const draw = (random: Random): AnswerFields => ({
    labels: classes.filter((_, at) => random.next() < SHARES.first / (1 + SHARES.fall * at)),
  });
  return {
    withClasses: trialOf,
    task: (random) => ({ truth: draw(random) }),
    worker(skill, habits) {
      const [missed, invented] = [
        ERRORS.missed,
        ERRORS.invented * Math.min(1, FEW_CLASSES / classes.length),
      ].map((rate) => (1 - skill) * rate * (0.5 + habits.next()));
      return (truth, random) => {
        const there = new Set(labelsOf(truth));
        const names = [...new Set([...classes, ...there])];
        return { labels: names.filter((name) => random.next() < (there.has(name) ? 1 - missed : invented)) };
      };
    },
    guess: (_, random) => draw(random),
    measures: [
      { name: 'micro F1', isHigherBetter: true, of: microF1 },
      { name: 'macro F1', isHigherBetter: true, of: macroF1 },
      { name: 'exact match', isHigherBetter: true, of: exactMatch },
    ],
    baselines: {
      'majority vote': (votes) => givenByOver(0.5, votes),
      'any voter': (votes) => givenByOver(0, votes),
    },
  };
}

function labelsOf(answer: AnswerFields | undefined): string[] {
  return answer?.labels ?? (answer?.label ? [answer.label] : []);
}

function givenByOver(share: number, votes: readonly AnswerFields[]): AnswerFields {
  const counts = new Map<string, number>();
  for (const name of votes.flatMap(labelsOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return { labels: [...counts.keys()].filter((name) => counts.get(name)! > share * votes.length) };
}

function countsByClass(cases: readonly Scored[]): Counts[] {
  const counts = new Map<string, Counts>();
  const of = (name: string): Counts =>
    counts.get(name) ?? counts.set(name, { found: 0, wanted: 0, both: 0 }).get(name)!;
  for (const { truth, found } of cases) {
    const wanted = new Set(labelsOf(truth));
    for (const name of wanted) of(name).wanted += 1;
    for (const name of labelsOf(found)) {
      of(name).found += 1;
      if (wanted.has(name)) of(name).both += 1;
    }
  }
  return [...counts.values()];
}

function f1(counts: readonly Counts[]): number {
  const all = counts.reduce((sum, { found, wanted }) => sum + found + wanted, 0);
  return all === 0 ? 1 : (2 * counts.reduce((sum, { both }) => sum + both, 0)) / all;
}

function microF1(cases: readonly Scored[]): number {
  return f1(countsByClass(cases));
}

/** Over the classes that are in any answer, found or true. */
function macroF1(cases: readonly Scored[]): number {
  const classes = countsByClass(cases);
  return classes.length === 0 ? 1 : classes.reduce((sum, counts) => sum + f1([counts]), 0) / classes.length;
}

function exactMatch(cases: readonly Scored[]): number {
  return cases.filter((one) => one.found && microF1([one]) === 1).length / Math.max(1, cases.length);
}
