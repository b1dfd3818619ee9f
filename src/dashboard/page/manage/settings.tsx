import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Setup } from '../../source.js';
import { useAction } from '../data/action.js';
import { useQuery, useConnection } from '../data/queries.js';
import { KINDS } from '../kinds.js';
import { Await } from '../parts/await.js';
import { Card, Heading } from '../parts/layout.js';
import { Outcome } from '../parts/outcome.js';
import { json } from '../data/service.js';
import { changesOf, COMMON_FIELDS, type Field, fieldsOf, textOf } from './fields.js';

export function SettingsView({ project }: { project: string }): VNode {
  const result = useQuery(() => json<Setup>('dashboard/setup', { project }), []);
  return <Await result={result}>{(setup) => <Form project={project} {...setup} />}</Await>;
}

function Form({ project, ...setup }: Setup & { project: string }): VNode {
  const { settings } = setup;
  const { canManage } = useConnection();
  const action = useAction();
  const [edits, setEdits] = useState<Partial<Record<string, string>>>({});
  const [mistake, setMistake] = useState<string>();
  const fields = fieldsOf(setup);
  const save = async (): Promise<void> => {
    try {
      const changes = changesOf(fields, edits);
      setMistake(undefined);
      if (await action.run({ project, settings: changes }, 'Saved.')) setEdits({});
    } catch (error) {
      setMistake((error as Error).message);
    }
  };
  const row = (field: Field): VNode => (
    <Setting
      key={field.key}
      field={field}
      text={edits[field.key] ?? textOf(field, settings)}
      onEdit={canManage ? (text) => setEdits((earlier) => ({ ...earlier, [field.key]: text })) : undefined}
    />
  );
  const isEdited = Object.keys(edits).length > 0;
  return (
    <div class="stack column">
      <Heading title="Settings">
        This project's answers are {KINDS[settings.answer].title}, and that cannot change.{' '}
        {!canManage && 'Your token may only read them.'}
      </Heading>
      <form class="stack" onSubmit={(event) => (event.preventDefault(), isEdited && void save())}>
        <Card title="Running the job">{fields.slice(0, COMMON_FIELDS).map(row)}</Card>
        <details class="card">
          <summary>Settings that few projects need</summary>
          {fields.slice(COMMON_FIELDS).map(row)}
        </details>
        {canManage && (
          <div class="inline">
            <button class="primary" aria-disabled={!isEdited} aria-busy={action.busy}>
              Save the changes
            </button>
            <Outcome done={isEdited ? undefined : action.done} failure={mistake ?? action.failure} />
          </div>
        )}
      </form>
      {canManage && <Deletion project={project} />}
    </div>
  );
}

function Setting({
  field,
  text,
  onEdit,
}: {
  field: Field;
  text: string;
  onEdit?: (text: string) => void;
}): VNode {
  const { key, title, meaning, form } = field;
  const own = { id: `setting-${key}`, 'aria-describedby': `meaning-${key}` };
  const typed = {
    ...own,
    value: text,
    onInput: (event: Event) => onEdit?.((event.target as HTMLInputElement).value),
  };
  const Title = onEdit ? 'label' : 'span';
  return (
    <div class="setting">
      <div>
        <Title for={onEdit && own.id}>{title}</Title> {title !== key && <code>{key}</code>}
        <p class="quiet" id={own['aria-describedby']}>
          {meaning}
        </p>
      </div>
      <div class="inline">
        {!onEdit ? (
          <b>{form === 'switch' ? (text === 'true' ? 'Yes' : 'No') : text || 'None listed'}</b>
        ) : form === 'switch' ? (
          <input
            {...own}
            type="checkbox"
            checked={text === 'true'}
            onChange={({ currentTarget }) => onEdit(String(currentTarget.checked))}
          />
        ) : form === 'lines' || form === 'json' ? (
          <textarea {...typed} rows={form === 'lines' ? 4 : 2} spellcheck={false} />
        ) : (
          <input {...typed} class="short" inputMode="decimal" />
        )}
        {form === 'percent' && '%'}
      </div>
    </div>
  );
}

function Deletion({ project }: { project: string }): VNode {
  const action = useAction();
  const [typed, setTyped] = useState('');
  const remove = async (): Promise<void> => {
    if (typed !== project || !(await action.run({ project, delete: true }))) return;
    // Nothing that the page remembers of the project may outlive it.
    history.replaceState(null, '', '#');
    location.reload();
  };
  return (
    <details class="card">
      <summary>Delete this project</summary>
      <p class="quiet">
        Its votes, labels and workers' records are removed for good. Export it first if you may want them.
      </p>
      <form class="inline" onSubmit={(event) => (event.preventDefault(), void remove())}>
        <input
          aria-label="The name of the project to delete"
          placeholder="Type its name"
          value={typed}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
        <button class="danger" aria-disabled={typed !== project}>
          Delete for good
        </button>
        <Outcome {...action} />
      </form>
    </details>
  );
}
