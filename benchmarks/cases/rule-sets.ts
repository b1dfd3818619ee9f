// Simulated labelling functions, each of which gives one class or nothing.
import type { Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import type { Job } from './orders.js';

export interface RulePlan {
  shares: number[];
  rules: number;
  /** How often a rule fires by a feature that it has in common with others of its class. */
  overlap?: number;
  /** People who are right about 85% of the time, and people who click one button. Each sees three tasks in ten. */
  people?: number;
  clickers?: number;
  /** Whether a rule's silence comes as an abstention, and not as no row. */
  abstains?: boolean;
}

export const RULE_SETS: Record<string, RulePlan> = {
  'Ten rules, two even classes': { shares: [0.5, 0.5], rules: 10 },
  'The same, firing on shared features': { shares: [0.5, 0.5], rules: 10, overlap: 0.7 },
  'Eight rules, a class of 7%': { shares: [0.93, 0.07], rules: 8 },
  'Sixteen rules, four classes, with abstentions': {
    shares: [0.4, 0.3, 0.2, 0.1],
    rules: 16,
    abstains: true,
  },
  'Six rules, four people and a clicker': { shares: [0.6, 0.4], rules: 6, people: 4, clickers: 1 },
};

export function ruleSet(plan: RulePlan, tasks: number, seed: number): Job {
  const { shares, overlap = 0, people = 0, clickers = 0, abstains } = plan;
  const random = new Random(seed);
  const rules = Array.from({ length: plan.rules }, (_, rule) => {
    const own = rule % shares.length;
    const on = 0.1 + 0.4 * random.next();
    const off = on * (0.03 + 0.27 * random.next()) * Math.min(1, (2 * shares[own]) / (1 - shares[own]));
    return { worker: `rule${rule}`, own, on, off, feature: 2 * own + random.below(2) };
  });
  const votes: Vote[] = [];
  const truth = new Map<string, string>();
  for (let index = 0; index < tasks; index++) {
    const task = `t${index}`;
    let left = random.next();
    const actual = Math.max(
      0,
      shares.findIndex((share) => (left -= share) < 0),
    );
    truth.set(task, `c${actual}`);
    const features = Array.from({ length: 2 * shares.length }, () => random.next());
    for (const { worker, own, on, off, feature } of rules) {
      const fires =
        (random.next() < overlap ? features[feature] : random.next()) < (own === actual ? on : off);
      if (fires) votes.push({ task, worker, label: `c${own}` });
      else if (abstains) votes.push({ task, worker, abstain: true });
    }
    for (let person = 0; person < people + clickers; person++) {
      if (random.next() > 0.3) continue;
      const seen = random.next() < 0.7 ? actual : random.below(shares.length);
      if (person < people) votes.push({ task, worker: `person${person}`, label: `c${seen}` });
      else votes.push({ task, worker: `clicker${person - people}`, label: 'c0' });
    }
  }
  return { votes, truth };
}
