// The workers who can be planted in a crowd whose answers are not one class.
import { TIE, type AnswerFields } from '../../../messages/answers.js';
import { InputError } from '../../../messages/errors.js';
import { Random } from '../../../model/random.js';
import type { Simulator } from '../../answers/trial.js';
import type { Plant } from '../plant.js';
import type { OtherAnswer } from '../../answers/trials.js';
import { type Behaviour, draw, type Place, type Range } from './behaviour.js';
import { honest, specialist } from './honest.js';
import { ring } from './ring.js';
import { bursty, turning } from './turning.js';

type Worker = Behaviour<AnswerFields, AnswerFields>;

const NOTHING: Partial<Record<OtherAnswer, (truth: AnswerFields) => AnswerFields>> = {
  labels: () => ({ labels: [] }),
  spans: ({ tags }) => (tags ? { tags: tags.map(() => 'O') } : { spans: [] }),
  text: () => ({ text: '' }),
  boxes: () => ({ boxes: [] }),
  mask: () => ({ polygons: [] }),
};

export function answerWorker(plan: Plant, place: Place, answer: OtherAnswer, simulator: Simulator): Worker {
  const { member, random } = place;
  const skilled = (range: Range, habits = random): Worker => {
    const accuracy = draw(range, habits);
    const reply = simulator.worker(accuracy, habits);
    return { traits: { accuracy }, reply: ({ truth }, chance) => reply(truth, chance) };
  };
  const heedless = (reply: Worker['reply']): Worker => ({ traits: { accuracy: 0 }, reply });
  const blind = heedless(({ truth }, chance) => simulator.guess(truth, chance));
  const setting = { ...place, skilled, blind };

  if (plan.kind === 'honest') return honest(plan, setting);
  if (plan.kind === 'specialist') return specialist(plan, setting);
  if (plan.kind === 'turning') return turning(plan, setting);
  if (plan.kind === 'bursty') return bursty(plan, setting);
  if (plan.kind === 'ring') return ring(plan, setting);
  if (plan.kind === 'random') return blind;
  if (plan.kind === 'one-answer') return heedless(oneAnswer(answer, simulator, random));
  if (plan.kind === 'lazy' && NOTHING[answer]) return heedless(({ truth }) => NOTHING[answer]!(truth));
  if (plan.kind === 'sided' && answer === 'pair') {
    const { traits, reply } = skilled(plan.accuracy ?? 0.9);
    const [lean, side] = [draw(plan.lean ?? 0.4, random), member % 2 === 0 ? 'left' : 'right'] as const;
    return {
      traits: { ...traits, answer: side },
      reply: (task, chance) =>
        chance.next() < lean ? { ...task.truth, winner: task.truth[side] } : reply(task, chance),
    };
  }
  if (plan.kind === 'swapper' && answer === 'pair') {
    const { traits, reply } = skilled(plan.accuracy ?? 0.85);
    return { traits, reply: (task, chance) => reversed(reply(task, chance)) };
  }
  throw new InputError(`--plant ${plan.kind} cannot go with --answer ${answer}.`);
}

/** The same draws give the same guess, as far as the task lets it be. A judge keeps to one side. */
function oneAnswer(answer: OtherAnswer, simulator: Simulator, random: Random): Worker['reply'] {
  const seed = random.below(2 ** 32);
  if (answer === 'pair' || answer === 'spans') return ({ truth }) => simulator.guess(truth, new Random(seed));
  const only = simulator.guess(simulator.task(random).truth, random);
  return () => only;
}

function reversed({ left, right, winner }: AnswerFields): AnswerFields {
  return { left, right, winner: winner === TIE ? TIE : winner === left ? right : left };
}
