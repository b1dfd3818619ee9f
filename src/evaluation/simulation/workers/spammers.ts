import type { Behaviour, ClassSetting } from './behaviour.js';

/** Answers at random. */
export function randomSpammer(_plan: object, { classes }: ClassSetting): Behaviour {
  return {
    traits: { accuracy: 1 / classes.length },
    reply: (_task, random) => ({ given: random.below(classes.length) }),
  };
}

/** Always gives the class with index `answer`. Without it, a group's members take the classes in turn. */
export function oneAnswerSpammer(
  plan: { answer?: number },
  { classes, shares, member }: ClassSetting,
): Behaviour {
  const given = plan.answer ?? member % classes.length;
  return { traits: { accuracy: shares[given], answer: classes[given] }, reply: () => ({ given }) };
}
