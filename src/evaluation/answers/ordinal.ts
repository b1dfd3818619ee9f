import type { AnswerFields } from '../../messages/answers.js';
import type { Trial } from './trial.js';

export const ordinalTrial: Trial = trialOf(['1', '2', '3', '4', '5']);

/** Ratings by workers who see the truth through some noise, lean one way or the other, and give the nearest class. */
function trialOf(classes: readonly string[]): Trial {
  return {
    classes,
    withClasses: trialOf,
    task: (random) => ({ truth: { label: classes[random.below(classes.length)] } }),
    worker(skill, habits) {
      const noise = 2.2 * (1 - skill);
      const bias = 0.6 * noise * habits.normal();
      return ({ label }, random) => {
        const seen = Math.round(classes.indexOf(label!) + bias + noise * random.normal());
        return { label: classes[Math.min(Math.max(seen, 0), classes.length - 1)] };
      };
    },
    guess: (_, random) => ({ label: classes[random.below(classes.length)] }),
    measures: [
      {
        name: 'accuracy',
        isHigherBetter: true,
        of: (cases) =>
          cases.filter(({ truth, found }) => found?.label === truth.label).length / Math.max(1, cases.length),
      },
    ],
    baselines: { majority },
  };
}

/** Of equals, the one that got there first. */
function majority(votes: readonly AnswerFields[]): AnswerFields {
  const counts = new Map<string | undefined, number>();
  let leader: string | undefined;
  for (const { label } of votes) {
    if (label === undefined) continue;
    counts.set(label, (counts.get(label) ?? 0) + 1);
    if (counts.get(label)! > (counts.get(leader) ?? 0)) leader = label;
  }
  return { label: leader };
}
