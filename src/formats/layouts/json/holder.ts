import { type Fields, isFields } from '../../checks/field.js';
import { isScalar, objectsIn } from '../../platforms/platform.js';
import { type ColumnRole, hasUsualName } from '../column-names.js';
import { Header } from '../header.js';
import { isContent, isFacet, isId } from '../hints.js';
import type { Reading } from '../../reading/reading.js';

/** An object with a list of others: a task with its votes, a worker with theirs, or a mere wrapper. */
export function holder(value: Fields, reading: Reading): unknown[] | undefined {
  const lists = Object.values(value).filter(
    (field): field is unknown[] => Array.isArray(field) && isFields(field[0]),
  );
  if (lists.length !== 1) return undefined;
  const [list] = lists;
  const [first] = objectsIn(list);
  const task = sharedTask(value, objectsIn(list), reading);
  const own = Object.fromEntries(Object.entries(value).filter(([, field]) => isScalar(field)));
  const hasLabel = keyOf(first, reading.role === 'votes' ? 'label' : 'truth', reading) !== undefined;
  // The task's other fields come too, since one of them may be part of what identifies it.
  if (task)
    return hasLabel
      ? objectsIn(list).map((item) => ({ ...context(own, reading), ...item, ...task }))
      : undefined;
  const [worker, itemWorker] = [keyOf(value, 'worker', reading), keyOf(first, 'worker', reading)];
  const hasOwnTask = keyOf(first, 'task', reading) !== undefined;
  if (worker !== undefined && itemWorker === undefined && hasOwnTask) {
    return list.map((item) => (isFields(item) ? { ...item, [worker]: value[worker] } : item));
  }
  // Votes with no task of their own belong to this object, which is then a row of a table.
  const isItsOwn =
    itemWorker !== undefined
      ? !Object.keys(first).some(isId) || Object.keys(own).some(isId)
      : Object.keys(own).some((name) => isId(name) || isContent(name));
  const isRow = Object.keys(own).length > 0 && !hasOwnTask && isItsOwn;
  return isRow ? undefined : list;
}

/**
 * The field that names the task, if `holder` is a task with a list of its votes. The votes then name no task
 * of their own, though each may have an `id`.
 */
export function sharedTask(holder: Fields, items: Fields[], reading: Reading): Fields | undefined {
  if (items.length === 0 || 'task' in items[0]) return undefined;
  const [key, own, worker] = [
    keyOf(holder, 'task', reading),
    keyOf(items[0], 'task', reading),
    keyOf(items[0], 'worker', reading),
  ];
  if (key === undefined || worker === undefined) return undefined;
  const isOneTask = (): boolean => new Set(items.map((item) => item[worker])).size === items.length;
  const parts = key.split('\0').map((name): [string, unknown] => [name, holder[name]]);
  return own === undefined || (own === 'id' && isOneTask()) ? Object.fromEntries(parts) : undefined;
}

/** Those of a task's fields that could not be taken for a vote's own. */
function context(fields: Fields, reading: Reading): Fields {
  const names = Object.keys(fields).filter(
    (name) =>
      isFacet(name) &&
      !hasUsualName(name, 'task') &&
      !hasUsualName(name, 'worker') &&
      !hasUsualName(name, 'segment'),
  );
  return reading.role === 'votes' ? Object.fromEntries(names.map((name) => [name, fields[name]])) : {};
}

/** The key that has `role`. Several that have it together are joined by a null. */
function keyOf(fields: Fields, role: ColumnRole, reading: Reading): string | undefined {
  const keys = Object.keys(fields);
  const header = new Header(keys, reading);
  const parts = header.partsOf(header.candidates(role)[0] ?? -1);
  return parts.length > 0 ? parts.map((column) => keys[column]).join('\0') : undefined;
}
