import { maskTrial } from '../../src/evaluation/answers/mask.js';
import type { AnswerFields } from '../../src/messages/answers.js';
import { Random } from '../../src/model/random.js';
import { contractSuite } from './contract.js';

const sound = maskTrial.worker(0.88, new Random(1));

contractSuite<AnswerFields>('mask', {
  settings: { answer: 'mask' },
  truth: (random) => maskTrial.task(random).truth,
  noisy: sound,
  guess: (truth, random) => maskTrial.guess(truth, random),
  fields: (answer) => answer,
  isRight: (found, truth) => maskTrial.measures[0].of([{ truth, found }]) >= 0.75,
});
