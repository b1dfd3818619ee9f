// The page's words for each kind of answer.
import type { AnswerName } from '../../messages/answers.js';
import { amount } from '../answers/brief.js';
import type { Habit } from '../answers/habits.js';
import { decimal, percent } from './figures.js';

export interface HabitWords {
  title: string;
  meaning: string;
  write: (value: number) => string;
}

interface KindWords {
  title: string;
  /** What has a label. */
  subject: 'task' | 'item';
  /** The title of their list, and of its column that says what is in doubt. */
  list: string;
  doubt?: string;
  isClass?: boolean;
  /** What it is for a label to be right, and what a worker's accuracy is. */
  right?: string;
  vote?: string;
  habits: Partial<Record<Habit, HabitWords>>;
}

const roughly = (value: number): string => amount(value, 10 * value);
const share = (title: string, meaning: string): HabitWords => ({
  title,
  meaning,
  write: (value) => percent(value),
});
const bias = (title: string, meaning: string, write = decimal): HabitWords => ({
  title,
  meaning,
  write: (value) => write(value).replace(/^(?=[\d.,]*[1-9])/, '+'),
});

const TASKS = {
  subject: 'task',
  list: 'Tasks',
} as const;
const CLASSES = { ...TASKS, doubt: 'Next likeliest', isClass: true };
const missing = (things: string): KindWords['habits'] => ({
  missed: share('Missed', `The share of the real ${things} that they leave out`),
  invented: share('Invented', `The share of their ${things} that are not real`),
});

export const KINDS: Record<AnswerName, KindWords> = {
  class: { ...CLASSES, title: 'classes', habits: {} },
  ordinal: {
    ...CLASSES,
    title: 'ordered classes',
    habits: { bias: bias('Lean', 'Above 0 they rate higher than the crowd, and below 0 lower') },
  },
  number: {
    ...TASKS,
    title: 'numbers',
    doubt: 'Likely range',
    right: "A value is right when it is off by at most one and a half times a typical worker's usual error.",
    vote: "Accuracy is how often their value is off by at most one and a half times a typical worker's usual error.",
    habits: {
      bias: bias('Lean', "How far their values lie above or below the crowd's", roughly),
      noise: {
        title: 'Usual error',
        meaning: 'How far their values stray, apart from that lean',
        write: roughly,
      },
    },
  },
  labels: {
    ...TASKS,
    title: 'several labels',
    vote: 'Accuracy is how well their labels match the right ones, counting both those missed and those added.',
    right: 'A list is right when it has at most one mistake for every five labels.',
    doubt: 'Closest call',
    habits: missing('labels'),
  },
  pair: {
    title: 'comparisons',
    subject: 'item',
    list: 'Ranking',
    right:
      "A score is right when it is off by less than half the usual spread of the items' scores. An audit checks the order of two items.",
    vote: 'Accuracy is how often they choose the better item.',
    habits: {
      careless: share('Careless', 'The share of their choices that ignore the items'),
      bias: bias('Side', 'Above 0 they favour the left side, and below 0 the right'),
      ties: share('Ties', 'The share of their comparisons that they call a tie'),
    },
  },
  spans: {
    ...TASKS,
    title: 'spans',
    vote: 'Accuracy is how well their spans match the right ones, counting both those missed and those added.',
    right: 'A label is right when it has at most one mistake for every five spans.',
    doubt: 'Least sure span',
    habits: {
      precision: share('Real', 'The share of their spans that are real'),
      recall: share('Found', 'The share of the real spans that they mark'),
    },
  },
  text: {
    ...TASKS,
    title: 'texts',
    vote: 'Accuracy is the share of their words that are right.',
    right: 'A text is right when it has at most one mistake for every ten words.',
    doubt: 'Least sure words',
    habits: {
      errorRate: share('Error rate', 'Words that they change, add or leave out, for each word of a text'),
    },
  },
  boxes: {
    ...TASKS,
    title: 'boxes',
    vote: 'Accuracy is how well their boxes match the right ones, counting both those missed and those added.',
    right:
      'A label is right when its boxes match the true ones by 80% or more, counting both those missed and those added.',
    doubt: 'Least sure box',
    habits: {
      ...missing('objects'),
      noise: share('Looseness', "How far their edges stray, as a share of a box's size"),
    },
  },
  mask: {
    ...TASKS,
    title: 'masks',
    vote: 'Accuracy is how far their outlines overlap the true ones.',
    right: 'A mask is right when it overlaps the true one by 75% or more.',
    habits: {
      bias: bias('Width', 'Above 0 they draw wider than the crowd, and below 0 tighter'),
      missed: share('Missed', 'The share of a mask that they leave out'),
      invented: share('Invented', 'The share of what they draw that lies outside the mask'),
    },
  },
};

export function habitsIn(answer: AnswerName): [Habit, HabitWords][] {
  return Object.entries(KINDS[answer].habits) as [Habit, HabitWords][];
}
