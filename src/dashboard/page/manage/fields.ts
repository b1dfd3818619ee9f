// The settings that have a field of their own. The page only turns text into values: the service judges them.
import type { Settings, SettingsInput } from '../../../messages/settings.js';
import type { Setup } from '../../source.js';

export interface Field {
  key: keyof Settings;
  title: string;
  meaning: string;
  form: 'count' | 'percent' | 'lines' | 'switch' | 'json';
}

const OWN: Field[] = [
  {
    key: 'targetConfidence',
    form: 'percent',
    title: 'Sure enough at',
    meaning:
      'A task needs no more votes once its label is this sure. Higher is more accurate, and costs more votes.',
  },
  {
    key: 'minVotes',
    form: 'count',
    title: 'Fewest votes on a task',
    meaning: 'No task is settled on fewer, however sure it is.',
  },
  {
    key: 'maxVotes',
    form: 'count',
    title: 'Most votes on a task',
    meaning: 'A task that is still unsure with this many goes to review.',
  },
  {
    key: 'classes',
    form: 'lines',
    title: 'The only classes',
    meaning:
      'One to a line. Once you list any, no other new class is ever taken. Those that the project already has stay.',
  },
  {
    key: 'closed',
    form: 'switch',
    title: 'Closed',
    meaning: 'A closed project takes no more votes or answers. You can open it again.',
  },
  {
    key: 'setCoverage',
    form: 'percent',
    title: 'Cover of “not ruled out”',
    meaning: 'How often the truth should be among the classes that a label does not rule out.',
  },
  {
    key: 'window',
    form: 'count',
    title: 'Tasks kept up to date',
    meaning: 'The labels of this many of the latest tasks go on improving. Older ones stay as they are.',
  },
  {
    key: 'constraints',
    form: 'json',
    title: 'Rules over labels',
    meaning:
      'What you know must hold. [{"rule": "share", "class": "spam", "max": 0.1}] says that at most a tenth of the tasks are spam. The rules exactlyOne, atMostOne and some say how many tasks of a group have the class.',
  },
  {
    key: 'learnFrom',
    form: 'lines',
    title: 'Your models that may help',
    meaning:
      'One name to a line. Their predictions get a say in the labels, as far as they earn it. Other models are only graded.',
  },
  {
    key: 'confusion',
    form: 'json',
    title: "Detail of a worker's mistakes",
    meaning:
      '"matrix" keeps every class against every answer. "mistakes" keeps only the commonest, which allows 2,000 classes.',
  },
  {
    key: 'costs',
    form: 'json',
    title: 'Costs of mistakes',
    meaning:
      'For mistakes that are worse than others. {"unsafe": {"safe": 10}} says that calling an unsafe task safe is ten times as bad.',
  },
];

/** The first of them are those that most projects change. */
export const COMMON_FIELDS = 5;

/** Every setting that can change. One that has no words here is offered as JSON, under its own name. */
export function fieldsOf({ settings, fixed }: Setup): Field[] {
  const named: string[] = [...fixed, ...OWN.map(({ key }) => key)];
  const others = (Object.keys(settings) as (keyof Settings)[]).filter((key) => !named.includes(key));
  return [...OWN, ...others.map((key): Field => ({ key, form: 'json', title: key, meaning: '' }))];
}

export function textOf({ key, form }: Field, settings: Settings): string {
  const value = settings[key];
  if (form === 'percent') return String(Number((100 * (value as number)).toPrecision(12)));
  return form === 'lines' ? (value as string[]).join('\n') : JSON.stringify(value);
}

/** Only those that were edited, so that a save never undoes what someone else has set. Throws for text that is no value. */
export function changesOf(fields: Field[], edits: Partial<Record<string, string>>): SettingsInput {
  return Object.fromEntries(
    fields.flatMap((field) =>
      edits[field.key] === undefined ? [] : [[field.key, valueOf(field, edits[field.key]!)]],
    ),
  );
}

function valueOf({ form, title }: Field, text: string): unknown {
  if (form === 'lines') return text.split('\n').flatMap((line) => line.trim() || []);
  try {
    const value: unknown = JSON.parse(text);
    return form === 'percent' && typeof value === 'number' ? Number((value / 100).toPrecision(12)) : value;
  } catch {
    throw new Error(`“${title}” is not ${form === 'json' ? 'valid JSON' : 'a number'}. Nothing was saved.`);
  }
}
