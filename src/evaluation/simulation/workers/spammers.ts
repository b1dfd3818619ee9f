import type { Behaviour, Setting } from './behaviour.js';

/** Answers at random. */
export function randomSpammer(_plan: object, { classes }: Setting): Behaviour {
  return {
    traits: { accuracy: 1 / classes.length },
    reply: (_task, random) => ({ given: random.below(classes.length) }),
  };
}

/** Always gives the class with index `answer`. Without it, a group's members take the classes in turn. */
export function oneAnswerSpammer(plan: { answer?: number }, { classes, shares, member }: Setting): Behaviour {
  const given = plan.answer ?? member % classes.length;
  return { traits: { accuracy: shares[given], answer: classes[given] }, reply: () => ({ given }) };
}
