// Importing this builds the page, if its sources have changed.
import '../support/cli.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';

/** Text that would run, or break out of its place, if it were ever taken for markup, a path or a formula. */
export const ODD = {
  project: '<b>reviews</b> & co/..',
  swapper: '<img src=x onerror="window.ran=1">',
  spammer: '</script><script>window.ran=1</script>',
  formula: '=1+1',
  dots: '..',
  long: `https://example.test/${'long/'.repeat(300)}image.png?a=1&b=%20#c+d`,
  task: '"><svg onload="window.ran=1">',
  classes: ['<i>yes</i>', '__proto__', '$& <!--'],
  segment: '<u>forum</u>',
  model: '<marquee>model</marquee>',
};

const WORKERS = { w1: ODD.formula, w2: ODD.dots, w3: ODD.long, w9: ODD.swapper, w10: ODD.spammer };

/** A project with something for every panel: ten workers with records, and sixty who have voted once. */
export function oddChunk() {
  const crowd = new Crowd({
    tasks: 600,
    votesPerTask: 6,
    classes: ODD.classes,
    segments: [ODD.segment, 'shop'],
    workers: [
      { kind: 'honest', count: 8 },
      { kind: 'swapper', count: 1, swap: [0, 2] },
      { kind: 'random', count: 1 },
    ],
  });
  const rename = (item) => ({ ...item, task: item.task === 't500' ? ODD.task : item.task });
  const truth = [...crowd.truth()].map(rename);
  const newcomers = truth.slice(0, 60).map((answer, index) => ({ ...answer, worker: `new${index + 1}` }));
  const votes = [...crowd.votes()].map((vote) => ({
    ...rename(vote),
    worker: WORKERS[vote.worker] ?? vote.worker,
  }));
  return {
    project: ODD.project,
    classes: ODD.classes,
    gold: truth.slice(0, 20),
    votes: [...votes, ...newcomers],
    audits: truth.slice(100, 200),
    predictions: truth.map((answer, index) => ({
      ...answer,
      model: ODD.model,
      label: index % 5 === 0 ? ODD.classes[0] : answer.label,
    })),
    flush: true,
  };
}

export const query = (parameters) => String(new URLSearchParams(parameters));
