import { Recent } from '../../columns/recent.js';

/** Every layout asks after the same cells, and any of a file's first rows may be tried as its header. */
const bareNames = new Recent<string, string>(2 ** 22, (_, name) => 4 * name.length);

/** A column's name without its case, spaces or punctuation: `Item ID` is `itemid`. */
export function bareName(name: string): string {
  return bareNames.get(name, () =>
    name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, ''),
  );
}

const words = (text: string): string[] => text.split(' ');
const withId = (names: string[]): string[] => names.map((name) => `${name}id`);

const TASKS = words('item instance example sample subject unit object question document doc image hit');
const WORKERS = words(
  'annotator rater coder judge labeler labeller contributor reviewer voter grader assessor turker',
);
const WORKER_RANKS = [
  ['worker'],
  ['workerid'],
  withId(WORKERS),
  [...WORKERS, ...words('workername annotatorname ratername')],
  words('userid participantid respondentid'),
  words('user username participant respondent performer'),
  words('judgemodel judgename evaluator evaluatormodel gradermodel annotatormodel'),
];
const WEAK_WORKERS = words('source model');
const LABELS = words('answer response vote annotation judgment judgement choice');
const LOOSE_LABELS = words(
  'class category rating decision verdict value tag output result grade sentiment score',
);
const GOLD = words('gold goldlabel goldanswer golden goldenlabel goldenanswer goldstandard');
const TRUTH = words('truth groundtruth truelabel trueclass correctlabel correctanswer');

/** The usual names of each column, in ranks. An earlier rank wins, and two of one rank are ambiguous. */
export const COLUMN_NAMES = {
  task: [
    ['task'],
    ['taskid'],
    withId(TASKS),
    TASKS,
    ['id'],
    words('file filename imageurl url'),
    words('text input'),
  ],
  worker: [...WORKER_RANKS, WEAK_WORKERS],
  label: [['label'], LABELS, LOOSE_LABELS],
  /** The label of a file of gold or audits. */
  truth: [[...GOLD, ...TRUTH], ['label'], LABELS, LOOSE_LABELS],
  /** The label of a file of predictions. */
  prediction: [
    words('prediction predicted predictedlabel predictedclass pred'),
    ['label'],
    LABELS,
    LOOSE_LABELS,
  ],
  model: [['model'], words('modelname modelid modelversion classifier')],
  /** These three are of a table of workers. */
  listedWorker: [...WORKER_RANKS, ['name'], ['id'], WEAK_WORKERS],
  kind: [['kind'], ['workerkind'], ['type']],
  group: [['group'], ['workergroup']],
  /** A column of truth is not gold unless the user says so: it is as often kept for scoring. */
  gold: [GOLD],
  unusedTruth: [TRUTH],
  project: [['project']],
  confidence: [['confidence'], ['certainty']],
  segment: [['segment']],
  time: [['time'], ['timestamp']],
  oneOf: [['oneof']],
  abstain: [['abstain'], ['abstained']],
  retract: [['retract'], ['retracted']],
  shown: [['shown']],
} satisfies Record<string, string[][]>;

export type ColumnRole = keyof typeof COLUMN_NAMES;

export function hasUsualName(name: string, role: ColumnRole): boolean {
  const bare = bareName(name);
  return COLUMN_NAMES[role].some((rank) => rank.includes(bare));
}

/** A name that may as well be that of a text's author. */
export function mayBeAuthor(name: string): boolean {
  return isWeakWorker(name) || /^user(id|name)?$/.test(bareName(name));
}

/** A name that is the worker's only for want of a better: `source` as often says where a text came from. */
export function isWeakWorker(name: string): boolean {
  return WEAK_WORKERS.includes(bareName(name));
}
