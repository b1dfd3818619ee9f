import { textTrial } from '../../src/evaluation/answers/text.js';
import type { AnswerFields } from '../../src/messages/answers.js';
import { Random } from '../../src/model/random.js';
import { contractSuite } from './contract.js';

const transcribe = textTrial.worker(0.92, new Random(1));

contractSuite<AnswerFields>('texts', {
  settings: { answer: 'text' },
  truth: (random) => textTrial.task(random).truth,
  noisy: transcribe,
  fields: (answer) => answer,
  isRight: ({ text }, truth) => textTrial.measures[0].of([{ truth, found: { text } }]) <= 0.1,
});
