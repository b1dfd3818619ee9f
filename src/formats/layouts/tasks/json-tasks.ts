// The shapes that JSON gives to tasks, and to nothing else.
import { type Fields, isFields } from '../../checks/field.js';
import { hasUsualName } from '../column-names.js';
import type { Reading } from '../../reading/reading.js';
import { holdsFeatures } from './feature-choice.js';

/** One object whose keys are the tasks, each with its vector, its text or an object of its fields. */
export function keyedTasks(value: Fields, { role }: Reading): Fields[] | undefined {
  const isTable = Object.keys(value).some((key) => key === 'columns' || hasUsualName(key, 'task'));
  if (role !== 'tasks' || isTable) return undefined;
  const entries = Object.entries(value).filter(([, inner]) => inner !== null);
  if (entries.length === 1 && /^(tasks|data|items)$/.test(entries[0][0]) && isFields(entries[0][1]))
    return [entries[0][1]];
  const rows = entries.map(([task, inner]) => {
    if (isFields(inner)) return { ...inner, task };
    if (typeof inner === 'string') return { task, text: inner };
    return Array.isArray(inner) && !isFields(inner[0]) ? { task, features: inner } : undefined;
  });
  return entries.length > 1 && rows.every((row) => row !== undefined) ? rows : undefined;
}

/** `{"features": {"age": 3}}` names its features, as a table's columns do. */
export function withNamedFeatures(task: Fields): Fields {
  const nested = Object.keys(task).find((key) => isFields(task[key]) && holdsFeatures(key));
  if (nested === undefined) return task;
  const entries = Object.entries(task).flatMap(([key, field]): [string, unknown][] =>
    key === nested
      ? Object.entries(field as Fields).map(([name, cell]) => [`${key}.${name}`, cell])
      : [[key, field]],
  );
  return Object.fromEntries(entries);
}
