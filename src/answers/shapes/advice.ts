import { evenPlace } from '../../columns/even-place.js';
import type { Skill } from '../../quality/workers/skill.js';
import type { Advice, Belief } from '../kind.js';
import { adviceByDistance } from '../parts/distance-advice.js';

/** Shapes are costly to compare, so agreement is measured on this many tasks, and on this many of each one's votes. */
const MOST = { tasks: 100, votes: 8 };

export function shapeAdvice<D>(name: string, likeness: (one: D, other: D) => number): Advice<Belief, Skill> {
  const advice = adviceByDistance<D>(name, (one, other) => 1 - likeness(one, other));
  return {
    ...advice,
    mostCompared: MOST.tasks,
    addAgreement(sums, answers, weight, details = []): void {
      const length = Math.min(answers.length, MOST.votes);
      const sample = Array.from({ length }, (_, at) => details[evenPlace(at, length, answers.length)]);
      advice.addAgreement(sums, answers.slice(0, length), (weight * answers.length) / length, sample);
    },
  };
}
