// Labels as Label Studio's tasks, each with one prediction.
import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import { jsonList } from './json-list.js';
import { CONTROLS, type LabelStudioOptions, RATING, type Result, shownOf } from './label-studio-results.js';

const MODEL_VERSION = 'bila-stream';
const RATED = ['class', 'ordinal', 'number'];

/** What one question says of one task. */
interface Part {
  task: string;
  data: Record<string, string | undefined>;
  results: (Result & { from_name: string; to_name: string })[];
  score: number;
}

/** A project, and the name of its control if that is not the option's. */
export type Question = [view: ProjectView, fromName?: string];

/** Several questions about a task share its prediction, whose score is that of the least sure. */
export function* labelStudioFile(questions: Question[], options: LabelStudioOptions): Generator<string> {
  if (options.asRating && !questions.some(([{ settings }]) => RATED.includes(settings.answer)))
    throw new InputError(`--as-rating is for answers of the kinds ${RATED.join(', ')}.`);
  const each = questions.map(([view, fromName = options.fromName]) =>
    partsOf(view, { ...options, fromName }),
  );
  function* tasks(): Generator<object> {
    for (const { task, data, results, score } of each.length === 1 ? each[0] : joined(each)) {
      const result = results.map((one, at) => ({ id: `r${at + 1}`, ...one }));
      // With it, the prediction alone can be added to the task that it came from.
      const origin = /^[1-9]\d{0,14}$/.test(task) ? { task: Number(task) } : {};
      yield {
        data: { task, ...data },
        predictions: [{ ...origin, model_version: MODEL_VERSION, score, result }],
      };
    }
  }
  yield* jsonList(tasks());
  yield '\n';
}

function joined(questions: Iterable<Part>[]): Iterable<Part> {
  const tasks = new Map<string, Part>();
  for (const parts of questions) {
    for (const { task, data, results, score } of parts) {
      const earlier = tasks.get(task) ?? { data: {}, results: [], score };
      tasks.set(task, {
        task,
        data: { ...earlier.data, ...data },
        results: [...earlier.results, ...results],
        score: Math.min(earlier.score, score),
      });
    }
  }
  return tasks.values();
}

function* partsOf(view: ProjectView, options: LabelStudioOptions): Generator<Part, void> {
  const { answer } = view.settings;
  if (answer === 'pair') return yield* comparisonsOf(view, options);
  const control = options.asRating && RATED.includes(answer) ? RATING : CONTROLS[answer];
  const { fromName = control.fromName, toName = control.toName } = options;
  for (const record of view.labels()) {
    const { shown, results } = control.mark(record, view, options);
    yield {
      task: record.task,
      data: shown === undefined ? {} : { [toName]: shown },
      results: results.map((result) => ({ from_name: fromName, to_name: toName, ...result })),
      score: record.confidence,
    };
  }
}

/** Each pair of items that was compared, with the winner that their scores expect. */
function* comparisonsOf(
  view: ProjectView,
  { fromName = 'comparison', toName = 'left,right' }: LabelStudioOptions,
): Generator<Part, void> {
  const sides = toName.split(',');
  if (sides.length !== 2)
    throw new InputError('For comparisons, --to-name takes two names, as in text1,text2.');
  const scores = new Map(Array.from(view.labels(), ({ task, score }) => [task, score!]));
  const written = new Set<string>();
  for (const item of scores.keys()) {
    for (const { given: { left, right } = {} } of view.explain(item, false) ?? []) {
      if (left === undefined || right === undefined) continue;
      const task = JSON.stringify([left, right].sort());
      if (written.has(task)) continue;
      written.add(task);
      const lead = scores.get(left)! - scores.get(right)!;
      const value = { selected: lead > 0 ? 'left' : 'right' };
      yield {
        task,
        data: {
          leftItem: left,
          rightItem: right,
          [sides[0]]: shownOf(view, left) ?? left,
          [sides[1]]: shownOf(view, right) ?? right,
        },
        results: lead === 0 ? [] : [{ from_name: fromName, to_name: sides[0], type: 'pairwise', value }],
        score: 1 / (1 + Math.exp(-Math.abs(lead))),
      };
    }
  }
}
