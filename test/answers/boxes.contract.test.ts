import { boxesTrial } from '../../src/evaluation/answers/boxes.js';
import type { AnswerFields } from '../../src/messages/answers.js';
import { Random } from '../../src/model/random.js';
import { contractSuite } from './contract.js';

const sound = boxesTrial.worker(0.88, new Random(1));

contractSuite<AnswerFields>('boxes', {
  settings: { answer: 'boxes' },
  truth: (random) => boxesTrial.task(random).truth,
  noisy: sound,
  guess: (truth, random) => boxesTrial.guess(truth, random),
  fields: (answer) => answer,
  isRight: (found, truth) => boxesTrial.measures[0].of([{ truth, found }]) >= 0.8,
});
