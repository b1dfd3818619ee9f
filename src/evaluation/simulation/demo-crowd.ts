import type { Chunk } from '../../messages/chunk.js';
import { Random } from '../../model/random.js';
import type { Crowd, CrowdPlan } from './crowd.js';
import { attempt } from './workers/behaviour.js';

/** The tasks that the demo reports on. The crowd itself is endless, so that it can go on voting. */
export const DEMO_TASKS = 4000;

export const DEMO_CROWD = {
  tasks: Infinity,
  votesPerTask: 7,
  classes: ['positive', 'neutral', 'negative'],
  shares: [5, 3, 2],
  workers: [
    { kind: 'honest', count: 20 },
    { kind: 'random', count: 2 },
    { kind: 'one-answer', count: 2 },
    { kind: 'swapper', count: 1, swap: [0, 2] },
    { kind: 'swapper', count: 1, swap: [1, 2] },
    { kind: 'turning', count: 1, from: DEMO_TASKS / 2 },
    { kind: 'turning', count: 1, from: DEMO_TASKS / 4, until: DEMO_TASKS / 2 },
    { kind: 'ring', count: 3, sharedAccuracy: 0.6, activity: 1.5 },
  ],
} satisfies CrowdPlan;

/** Simulated classifiers, and how often each is right. */
const CLASSIFIERS = { 'small-model': 0.78, 'large-model': 0.9 };
const AUDITED = 0.05;
const GOLD = 0.01;

/** What a real job has beside its votes on some tasks: a little gold, a few audits, and classifiers to grade. */
export function extrasOn(
  tasks: Iterable<string>,
  crowd: Crowd,
): Required<Pick<Chunk, 'gold' | 'audits' | 'predictions'>> {
  const { classes } = crowd;
  const extras: ReturnType<typeof extrasOn> = { gold: [], audits: [], predictions: [] };
  for (const task of tasks) {
    const random = Random.at(0, Number(task.slice(1)));
    const label = crowd.truthOf(task);
    const lot = random.next();
    if (lot < GOLD + AUDITED) extras[lot < GOLD ? 'gold' : 'audits'].push({ task, label });
    for (const [model, accuracy] of Object.entries(CLASSIFIERS)) {
      const given = attempt(classes.indexOf(label), accuracy, classes.length, random);
      extras.predictions.push({ task, model, label: classes[given] });
    }
  }
  return extras;
}
