// What a task is, and what a classifier said of it.
import type { Prediction, TaskItem } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import { quote } from '../../messages/wording.js';
import {
  checkId,
  checkName,
  checkString,
  checkValue,
  type Fields,
  fieldsOf,
  ifSound,
  invalid,
  isFields,
} from './field.js';
import { DecodeError } from '../decode-error.js';

/** How far from 1 probabilities may sum, as they do once they have been rounded. */
const ROUNDING = 0.05;

/** Fields that a task does not define are the sender's own. */
export function checkTask(item: unknown): TaskItem {
  const fields = fieldsOf(item);
  const task: TaskItem = { task: checkId(fields.task, 'task') };
  if (fields.text != null) task.text = checkString(fields.text, 'text', LIMITS.taskText);
  if (fields.tokens != null) task.tokens = checkTokens(fields.tokens);
  if (fields.url != null) task.url = fields.url === '' ? '' : checkId(fields.url, 'url');
  for (const side of ['width', 'height'] as const) {
    if (fields[side] == null) continue;
    const size = (task[side] = checkValue(fields[side], side));
    if (size <= 0) throw invalid(`${side} must be above 0`);
  }
  if (fields.features != null) task.features = checkFeatures(fields.features);
  for (const name of ['segment', 'group'] as const) {
    if (fields[name] != null) task[name] = fields[name] === '' ? '' : checkName(fields[name], name);
  }
  if (fields.links != null) task.links = checkLinks(fields.links, task.task);
  if (fields.position != null) task.position = checkValue(fields.position, 'position');
  return task;
}

function checkTokens(value: unknown): string[] {
  if (!Array.isArray(value)) throw invalid('tokens must be a list');
  if (value.length > LIMITS.tags) throw new DecodeError(`there are more than ${LIMITS.tags} tokens`, 'limit');
  const tokens = Array.from(value, (token) => checkString(token, 'a token', LIMITS.taskText));
  if (tokens.reduce((sum, { length }) => sum + length, 0) <= LIMITS.taskText) return tokens;
  throw new DecodeError(`tokens have more than ${LIMITS.taskText} characters`, 'limit');
}

/** A program may hand over the typed array that its model gave. NaN is a missing feature, as null is. */
function checkFeatures(value: unknown): (number | null)[] {
  if (!Array.isArray(value) && !(value instanceof Float32Array) && !(value instanceof Float64Array))
    throw invalid('features must be a list of numbers');
  if (value.length > LIMITS.features)
    throw new DecodeError(`there are more than ${LIMITS.features} features`, 'limit');
  const features: (number | null)[] = [];
  for (let at = 0; at < value.length; at++) {
    const given: unknown = value[at];
    features.push(
      typeof given === 'number' && Math.abs(given) <= LIMITS.feature ? given : oddFeature(given, at),
    );
  }
  return features;
}

function oddFeature(given: unknown, at: number): number | null {
  if (given == null || Number.isNaN(given)) return null;
  const number = checkValue(given, `feature ${at + 1}`);
  if (Math.abs(number) <= LIMITS.feature) return number;
  throw new DecodeError(`feature ${at + 1} must lie within ${LIMITS.feature} of 0`, 'limit');
}

/** A list of nearest neighbours often starts with the task itself, which says nothing. */
function checkLinks(value: unknown, own: string): string[] {
  if (!Array.isArray(value)) throw invalid('links must be a list of tasks');
  const tooMany = (): DecodeError => new DecodeError(`there are more than ${LIMITS.links} links`, 'limit');
  if (value.length > LIMITS.links + 1) throw tooMany();
  const links = new Set(Array.from(value, (task) => checkId(task, 'a task in links')));
  links.delete(own);
  if (links.size > LIMITS.links) throw tooMany();
  return [...links];
}

/** With `probabilities` and no label, the label is the likeliest class, and of equals the first by name. */
export function checkPrediction(item: unknown): Prediction {
  const fields = fieldsOf(item);
  const [task, model] = [checkId(fields.task, 'task'), checkName(fields.model, 'model')];
  // Avro's schema needs a label, and so has an empty one for none.
  if (fields.probabilities == null || (fields.label ?? '') !== '') {
    const label = checkName(fields.label, 'label');
    return { task, model, label, ...besideLabel(fields) };
  }
  const probabilities = checkProbabilities(fields.probabilities);
  const [[label]] = Object.entries(probabilities).sort(
    ([name, chance], [other, its]) => its - chance || (name < other ? -1 : 1),
  );
  return { task, model, label, probabilities };
}

/** Release 0.1.0 took any `probabilities` for the sender's own, as unsound ones beside a label still are. */
function besideLabel({ probabilities }: Fields): Pick<Prediction, 'probabilities'> {
  const sound = probabilities == null ? undefined : ifSound(() => checkProbabilities(probabilities));
  return sound ? { probabilities: sound } : {};
}

/** They may sum to less than 1, as those of a model's few likeliest classes do. */
export function checkProbabilities(value: unknown): Record<string, number> {
  if (!isFields(value)) throw invalid('probabilities must be an object, such as {"cat": 0.8, "dog": 0.2}');
  const given = Object.entries(value);
  if (given.length > LIMITS.manyClasses)
    throw new DecodeError(`probabilities has more than ${LIMITS.manyClasses} classes`, 'limit');
  const chances = given.map(([name, chance]): [string, number] => {
    const field = `the probability of ${quote(name)}`;
    const number = checkValue(chance, field);
    if (number < 0 || number > 1) throw invalid(`${field} must be from 0 to 1, not ${number}`);
    return [checkName(name, 'a class in probabilities'), number];
  });
  const sum = chances.reduce((total, [, chance]) => total + chance, 0);
  if (sum > 0 && sum <= 1 + ROUNDING) return Object.fromEntries(chances);
  throw invalid(`probabilities must sum to 1, not ${Number(sum.toPrecision(3))}`);
}
