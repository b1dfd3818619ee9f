// The workers who can be planted in a crowd whose answers are not one class.
import { TIE, type AnswerFields } from '../../../messages/answers.js';
import { InputError } from '../../../messages/errors.js';
import { Random } from '../../../model/random.js';
import type { Simulator } from '../../answers/trial.js';
import type { Plant } from '../plant.js';
import { DEFAULT_ACCURACY, draw, type Range, type Traits } from './behaviour.js';
import { badSpell, badSpells } from './turning.js';
import type { OtherAnswer } from '../../answers/trials.js';

export interface TrialTask {
  index: number;
  truth: AnswerFields;
  segment: number;
  /** Seeds whatever several workers must share on this task. */
  seed: number;
}

type Reply = (task: TrialTask, random: Random) => AnswerFields;

export interface TrialWorker {
  /** `accuracy` is the skill that the trial was given, and 0 for a worker who ignores the task. */
  traits: Traits;
  reply: Reply;
}

export interface TrialSetting {
  answer: OtherAnswer;
  simulator: Simulator;
  segments: readonly string[];
  /** The worker's group, and their place in it. */
  group: number;
  member: number;
  random: Random;
}

const NOTHING: Partial<Record<OtherAnswer, (truth: AnswerFields) => AnswerFields>> = {
  labels: () => ({ labels: [] }),
  spans: ({ tags }) => (tags ? { tags: tags.map(() => 'O') } : { spans: [] }),
  text: () => ({ text: '' }),
  boxes: () => ({ boxes: [] }),
  mask: () => ({ polygons: [] }),
};

export function trialWorker(plan: Plant, setting: TrialSetting): TrialWorker {
  const { answer, simulator, segments, group, member, random } = setting;
  const guess: Reply = ({ truth }, chance) => simulator.guess(truth, chance);
  const skilled = (range: Range, habits = random): TrialWorker => {
    const accuracy = draw(range, habits);
    const reply = simulator.worker(accuracy, habits);
    return { traits: { accuracy }, reply: ({ truth }, chance) => reply(truth, chance) };
  };
  const heedless = (reply: Reply): TrialWorker => ({ traits: { accuracy: 0 }, reply });

  if (plan.kind === 'honest') return skilled(plan.accuracy ?? DEFAULT_ACCURACY);
  if (plan.kind === 'random') return heedless(guess);
  if (plan.kind === 'one-answer') return heedless(oneAnswer(setting));
  if (plan.kind === 'lazy' && NOTHING[answer]) return heedless(({ truth }) => NOTHING[answer]!(truth));
  if (plan.kind === 'turning' || plan.kind === 'bursty') {
    const good = skilled(plan.accuracy ?? 0.9);
    const bad = plan.badAccuracy === undefined ? guess : skilled(plan.badAccuracy).reply;
    const isBad = plan.kind === 'turning' ? badSpell(plan) : badSpells(plan, random);
    return {
      traits: { ...good.traits, isBad },
      reply: (task, chance) => (isBad(task.index) ? bad : good.reply)(task, chance),
    };
  }
  if (plan.kind === 'specialist') {
    const own = member % segments.length;
    const [atHome, elsewhere] = [skilled(plan.accuracy ?? 0.92), skilled(plan.elsewhere ?? 0.5)];
    return {
      traits: { ...atHome.traits, segment: segments[own] },
      reply: (task, chance) => (task.segment === own ? atHome : elsewhere).reply(task, chance),
    };
  }
  if (plan.kind === 'ring') {
    const { copy = 0.95, sharedAccuracy } = plan;
    const own = skilled(plan.accuracy ?? [0.7, 0.85]);
    const shared =
      sharedAccuracy === undefined ? heedless(guess) : skilled(sharedAccuracy, new Random(group));
    return {
      traits: { accuracy: copy * shared.traits.accuracy + (1 - copy) * own.traits.accuracy, ring: group },
      // Workers' own draws use the events from 0 up.
      reply: (task, chance) =>
        chance.next() < copy ? shared.reply(task, Random.at(task.seed, ~group)) : own.reply(task, chance),
    };
  }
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
function oneAnswer({ answer, simulator, random }: TrialSetting): Reply {
  const seed = random.below(2 ** 32);
  if (answer === 'pair' || answer === 'spans') return ({ truth }) => simulator.guess(truth, new Random(seed));
  const only = simulator.guess(simulator.task(random).truth, random);
  return () => only;
}

function reversed({ left, right, winner }: AnswerFields): AnswerFields {
  return { left, right, winner: winner === TIE ? TIE : winner === left ? right : left };
}
