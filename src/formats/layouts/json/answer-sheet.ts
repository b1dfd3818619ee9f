import { type Fields, isFields } from '../../checks/field.js';
import { isScalar } from '../../platforms/platform.js';
import { hasUsualName, isWeakWorker } from '../column-names.js';
import { isContent, isId, namesAnswers } from '../hints.js';
import type { Reading } from '../../reading/reading.js';

/** One worker and all their answers by task: `{"annotator": "ann", "labels": {"t1": "cat", "t2": "dog"}}`. */
export function answerSheet(value: Fields, { role }: Reading): Fields[] | undefined {
  const keys = Object.keys(value);
  const answers = keys.find((key) => isFields(value[key]) && namesAnswers(key));
  if (role !== 'votes' || answers === undefined) return undefined;
  const worker = keys.find(
    (key) => hasUsualName(key, 'worker') && !isWeakWorker(key) && isScalar(value[key]),
  );
  const hasTask = keys.some(
    (key) => key !== worker && (hasUsualName(key, 'task') || isId(key) || isContent(key)),
  );
  if (worker === undefined || hasTask) return undefined;
  return Object.entries(value[answers] as Fields).map(([task, answer]) => ({
    ...(isFields(answer) ? answer : { label: answer }),
    task,
    worker: value[worker],
  }));
}
