import { quote } from '../../../messages/wording.js';
import { type Fields, isFields } from '../../checks/field.js';
import { shareOf } from '../../counting.js';
import { isScalar } from '../../platforms/platform.js';
import { hasUsualName, isWeakWorker } from '../column-names.js';
import {
  isContent,
  isIdValue,
  isItem,
  isKey,
  isRater,
  isSummary,
  namesAnswers,
  namesWorker,
} from '../hints.js';
import type { Reading } from '../../reading/reading.js';

const KEYS_TRIED = 200;
const NOTES = /^(note|comment|remark)s?$/i;
const SPLITS = /^(train|dev|test|val|valid|validation)$/i;
const CONTENTS = /^(data|results|rows|items|records|instances|examples|tasks|annotations|labels|votes)$/i;

/** One object whose keys are the tasks or the workers. */
export function keyed(value: Fields, reading: Reading): Iterable<unknown> | undefined {
  const entries = Object.entries(value).filter(([, inner]) => inner !== null);
  const nested = entries.filter(([, inner]) => !isScalar(inner));
  const splits = nested.filter(([key]) => SPLITS.test(key)).map(([, part]) => part);
  if (splits.length > 0)
    return splits.flatMap((part) => (isFields(part) ? [...(keyed(part, reading) ?? [])] : part));
  // Beside its rows, a file may describe itself in shorter lists and objects.
  const lists = nested.filter(([, inner]) => Array.isArray(inner) && isFields(inner[0]));
  const contents = nested.filter(([key]) => CONTENTS.test(key)).concat(lists);
  const [largest] =
    contents.length > 0 ? nested.toSorted((first, second) => bulkOf(second[1]!) - bulkOf(first[1]!)) : [];
  const isKeyed = entries.every(([, inner]) => Array.isArray(inner));
  if (contents.includes(largest) && (CONTENTS.test(largest[0]) || !isKeyed)) return [largest[1]].flat();
  if (nested.length === 0)
    return isOneWorkers(entries) ? entries.map(([task, label]) => ({ task, label })) : undefined;
  if (nested.length < entries.length) return undefined;
  if (isKeyed) return fromLists(entries as [string, unknown[]][], reading);
  if (!entries.every(([, inner]) => isFields(inner))) return undefined;

  const objects = entries as [string, Fields][];
  const innerKeys = [
    ...new Set(objects.slice(0, KEYS_TRIED).flatMap(([, inner]) => Object.keys(inner))),
  ].filter((key) => !NOTES.test(key));
  if (innerKeys.some(isFieldName)) {
    const [first] = objects.map(([, inner]) => inner);
    const names = (role: 'task' | 'worker'): boolean =>
      Object.keys(first).some(
        (key) => hasUsualName(key, role) && isScalar(first[key]) && !isContent(key) && !isWeakWorker(key),
      );
    // The keys of whole votes only number them.
    if (names('task') && names('worker')) return objects.map(([, inner]) => inner);
    return objects.map(([task, inner]) => ({ ...withoutTask(inner), task }));
  }
  const areWorkers = keysAreWorkers(
    objects.map(([key]) => key),
    innerKeys,
    reading,
  );
  reading.report.layout = `JSON keyed by ${areWorkers ? 'worker, and then by task' : 'task, and then by worker'}`;
  return votesOf(objects, areWorkers, reading);
}

/** About how long a list or an object is as text. */
function bulkOf(value: object): number {
  const items: unknown[] = Object.values(value);
  return items.length * JSON.stringify(items[0] ?? '').length;
}

function* votesOf(objects: [string, Fields][], areWorkers: boolean, reading: Reading): Generator<Fields> {
  const workers = areWorkers
    ? objects.map(([name]) => name)
    : objects.flatMap(([, inner]) => Object.keys(inner));
  const keys = new Set([...new Set(workers)].filter((name) => isSummary(name, true) || isKey(name)));
  for (const [outer, answers] of objects) {
    for (const [inner, answer] of Object.entries(answers)) {
      const [worker, task] = areWorkers ? [outer, inner] : [inner, outer];
      if (NOTES.test(inner)) reading.skip('a note, which is no vote');
      else if (keys.has(worker)) reading.skip('gold or a majority, which is no vote');
      else if (answer !== null)
        yield isFields(answer) ? { ...answer, task, worker } : { task, worker, label: answer };
    }
  }
}

/** Under each key, a list of votes that name the other of the two, or of bare labels. */
function fromLists(entries: [string, unknown[]][], reading: Reading): Fields[] {
  const first = entries.find(([, list]) => list.length > 0)?.[1][0];
  if (!isFields(first)) return entries.map(([task, labels]) => ({ task, annotator_labels: labels }));
  const hasWorker = Object.keys(first).some((key) => hasUsualName(key, 'worker') || namesWorker(key));
  const hasTask = Object.keys(first).some((key) => hasUsualName(key, 'task'));
  const role = !hasWorker && hasTask ? 'worker' : 'task';
  reading.report.layout = `JSON keyed by ${role}`;
  return entries.flatMap(([key, list]) => list.filter(isFields).map((item) => ({ ...item, [role]: key })));
}

/** `{"t1": "cat", "t2": "dog"}` is one worker's answers, unless it is a row. */
function isOneWorkers(entries: [string, unknown][]): boolean {
  return entries.length > 1 && !entries.some(([key]) => isFieldName(key) || isRater(key));
}

function isFieldName(key: string): boolean {
  const isUsual = (['task', 'worker', 'label'] as const).some((role) => hasUsualName(key, role));
  return isUsual || (!/\d/.test(key) && [isContent, namesWorker, namesAnswers].some((hint) => hint(key)));
}

/** A field that is named `task` says what was asked, since the key says of what. */
function withoutTask({ task, ...fields }: Fields): Fields {
  return task === undefined ? fields : { ...fields, task_name: task };
}

/** By the flags, or by how the keys look. Throws if that does not show. */
function keysAreWorkers(outer: string[], inner: string[], { options, report }: Reading): boolean {
  if (options.keys) return options.keys === 'worker';
  const likeness = (keys: string[]): number => {
    const some = keys.slice(0, KEYS_TRIED);
    const isName = (key: string): boolean => /^\p{L}+([ ._-]\p{L}+)?$/u.test(key);
    const isTask = (key: string): boolean => isItem(key) || isIdValue(key);
    return (
      2 * shareOf(some, isRater) -
      2 * shareOf(some, isTask) +
      0.75 * shareOf(some, isName) -
      0.5 * shareOf(some, (key) => /^\d+$/.test(key))
    );
  };
  const lead = likeness(outer) - likeness(inner);
  if (Math.abs(lead) >= 1) return lead > 0;
  // There are nearly always more tasks than workers, but a crowd can be large.
  const [fewer, more] = [outer.length, inner.length].sort((first, second) => first - second);
  const byCount = outer.length < inner.length;
  if (more > fewer && Math.abs(lead) >= 0.5 && lead > 0 === byCount) return byCount;
  if (fewer <= 20 && more >= 5 * fewer && Math.abs(lead) < 0.5) return byCount;
  throw report.doubt(
    `its outer keys, such as ${quote(outer[0])}, may be tasks or workers, as may the inner, such as ${quote(inner[0] ?? '')}`,
    [
      { options: { keys: 'task' }, meaning: `${quote(outer[0])} is a task` },
      { options: { keys: 'worker' }, meaning: `${quote(outer[0])} is a worker` },
    ],
  );
}
