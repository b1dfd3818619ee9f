import { expect, it } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { paced } from '../../src/evaluation/simulation/pace.js';

const endless = () => new Crowd({ tasks: Infinity, workers: 5, votesPerTask: 5 }).chunks({ size: 10 });

it('never runs ahead of its rate', async () => {
  const start = performance.now();
  let votes = 0;
  for await (const chunk of paced(endless(), 500)) if ((votes += chunk.votes.length) === 110) break;
  expect(performance.now() - start).toBeGreaterThan(190);
});
