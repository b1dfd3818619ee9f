// The flags of `bila inspect`, as a form.
import type { VNode } from 'preact';
import { ANSWER_NAMES } from '../../../messages/answers.js';
import type { Choices } from '../../files/reading.js';
import { titled } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Card } from '../parts/layout.js';

type Key = keyof Choices;

const COLUMNS: [Key, string][] = [
  ['taskColumn', 'Task column'],
  ['workerColumn', 'Worker column'],
  ['labelColumn', 'Answer column'],
];
const MORE_COLUMNS: [Key, string][] = [
  ['goldColumn', 'Column of right answers'],
  ['confidenceColumn', "Column of the worker's confidence"],
  ['segmentColumn', 'Column of the kind of task'],
];
const LISTS: [Key, string][] = [
  ['classes', 'The only classes, in order'],
  ['missing', 'Answers that mean “empty”'],
  ['abstain', 'Answers that mean “cannot tell”'],
  ['ignoreColumn', 'Columns to leave out'],
];
const TEXTS: [Key, string][] = [
  ['sheet', 'Sheet of a workbook'],
  ['question', 'Question of an export'],
  ['encoding', 'Encoding, such as gbk'],
  ['labelSeparator', 'Mark between several labels'],
];
const OPTIONS: [Key, string, Record<string, string>][] = [
  [
    'separator',
    'Mark between cells',
    { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar', ' ': 'Space' },
  ],
  ['decimal', 'Decimal mark', { '.': 'Point', ',': 'Comma' }],
  ['repeats', "Of a worker's repeated answers", { last: 'Take the last', majority: 'Take the commonest' }],
];
const SWITCHES: [Key, string, boolean][] = [
  ['wide', 'Each worker has a column', true],
  ['rowPerWorker', 'Each worker has a row', true],
  ['filePerWorker', 'Each file is one worker', true],
  ['numberRows', 'Tasks have no ids: number the rows', true],
  ['header', 'The first row is data', false],
  ['quotes', 'Quotation marks are ordinary text', false],
  ['asIs', 'Accept a doubtful reading', true],
];

/** The readers' remarks speak of flags, so each control shows its own. */
function named(key: Key, title: string, value = true): VNode {
  const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return (
    <span>
      {title} <code aria-hidden="true">--{value ? flag : `no-${flag}`}</code>
    </span>
  );
}

interface ReadOptionsFormProps {
  choices: Choices;
  columns: string[];
  /** The project exists, and has its kind of answer. */
  isKindFixed: boolean;
  onChange: (change: Choices) => void;
  onReset?: () => void;
}

export function ReadOptionsForm({
  choices,
  columns,
  isKindFixed,
  onChange,
  onReset,
}: ReadOptionsFormProps): VNode {
  const menu = (key: Key, title: string, options: [string, string][], disabled = false): VNode => {
    const value = (choices[key] as string | undefined) ?? '';
    const all =
      value === '' || options.some(([own]) => own === value) ? options : [...options, [value, value]];
    return (
      <label class="field">
        {named(key, title)}
        <select
          value={value}
          disabled={disabled}
          onChange={({ currentTarget }) => onChange({ [key]: currentTarget.value || undefined })}
        >
          <option value="">As found</option>
          {all.map(([own, name]) => (
            <option key={own} value={own}>
              {name}
            </option>
          ))}
        </select>
      </label>
    );
  };
  const typed = (key: Key, title: string, isList: boolean): VNode => {
    const text = [choices[key] ?? []].flat().join(', ');
    const valueOf = (given: string): unknown =>
      isList ? given.split(',').flatMap((part) => part.trim() || []) : given;
    return (
      <label class="field">
        {named(key, title)}
        <input
          key={text}
          defaultValue={text}
          placeholder={isList ? 'a, b, c' : undefined}
          onChange={({ currentTarget: { value } }) =>
            onChange({ [key]: value.trim() === '' ? undefined : valueOf(value) })
          }
        />
      </label>
    );
  };
  // A reading that stopped early has found no columns to offer.
  const column = ([key, title]: [Key, string]): VNode =>
    columns.length > 0
      ? menu(
          key,
          title,
          columns.map((name) => [name, name]),
        )
      : typed(key, title, false);
  return (
    <Card
      title="Is something wrong?"
      note={
        onReset ? (
          <button class="plain link" onClick={onReset}>
            Forget my choices
          </button>
        ) : (
          'change it, and the files are read again'
        )
      }
    >
      <div class="fields even">
        {menu(
          'answer',
          'Kind of answer',
          ANSWER_NAMES.map((name) => [name, titled(KINDS[name].title)]),
          isKindFixed,
        )}
        {COLUMNS.map(column)}
      </div>
      <details>
        <summary>More ways to read it</summary>
        <div class="fields even">
          {MORE_COLUMNS.map(column)}
          {LISTS.map(([key, title]) => typed(key, title, true))}
          {TEXTS.map(([key, title]) => typed(key, title, false))}
          {OPTIONS.map(([key, title, options]) => menu(key, title, Object.entries(options)))}
          {SWITCHES.map(([key, title, value]) => (
            <label class="switch">
              <input
                type="checkbox"
                checked={choices[key] === value}
                onChange={({ currentTarget }) =>
                  onChange({ [key]: currentTarget.checked ? value : undefined })
                }
              />
              {named(key, title, value)}
            </label>
          ))}
        </div>
      </details>
    </Card>
  );
}
