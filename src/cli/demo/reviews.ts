import type { Crowd } from '../../evaluation/simulation/crowd.js';
import { attempt } from '../../evaluation/simulation/workers/behaviour.js';
import { Random } from '../../model/random.js';

const THINGS = [
  'kettle',
  'lamp',
  'backpack',
  'keyboard',
  'blender',
  'tent',
  'radio',
  'chair',
  'drill',
  'scarf',
];
/** In the order of the demo's classes. */
const REMARKS = [
  [
    'It works beautifully.',
    'I would buy it again.',
    'It feels solid.',
    'Worth every penny.',
    'Better than I hoped.',
  ],
  [
    'It does the job.',
    'It came on Tuesday.',
    'Much like my last one.',
    'Too early to say.',
    'The price is average.',
  ],
  [
    'It broke within a week.',
    'I sent it back.',
    'It feels flimsy.',
    'A part was missing.',
    'Save your money.',
  ],
];
/** How often a remark fits its review's class. Reviews are mixed, so the text alone does not settle one. */
const FITTING = 0.65;

/** A made-up review for a task of the demo's crowd. */
export function reviewOf(task: string, crowd: Crowd): string {
  const random = Random.at(1, Number(task.slice(1)));
  const trueClass = crowd.classes.indexOf(crowd.truthOf(task));
  const remarks = Array.from({ length: 2 }, () => {
    const ofClass = REMARKS[attempt(trueClass, FITTING, REMARKS.length, random)];
    return ofClass[random.below(ofClass.length)];
  });
  return [`I bought this ${THINGS[random.below(THINGS.length)]}.`, ...new Set(remarks)].join(' ');
}
