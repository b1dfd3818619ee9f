import { UNIT } from '../../answers/kind.js';
import type { Revision } from '../../messages/outcome.js';
import type { LabelRow } from '../../messages/project-view.js';
import type { LabelRecord, OutsideLabelFields, RecordKey } from '../../messages/records.js';
import type { OutsideNote, Published } from '../state/labels.js';
import type { Project } from '../state/project.js';

/** A task's label as last published. */
export function labelRecord(project: Project, task: number): LabelRecord | undefined {
  const { labels, ids, columns } = project.tasks;
  const published = labels.get(task);
  return published && new LabelRevision(project, ids[task], columns.revision[task], published).record();
}

export function labelRow({ tasks, kind }: Project, task: number): LabelRow | undefined {
  const published = tasks.labels.get(task);
  const shares = published && kind.labels.sharesOf?.(published.label);
  if (!shares) return undefined;
  return {
    task: tasks.ids[task],
    label: published.label.answer,
    votes: published.votes,
    status: published.status,
    shares,
  };
}

/** A task's label as it is now, whatever becomes of the task or its row. */
export class LabelRevision implements Revision {
  readonly #project: Project;
  readonly #task: string;
  readonly #revision: number;
  readonly #classes: number;
  readonly #published: Published;

  constructor(project: Project, task: string, revision: number, published: Published) {
    this.#project = project;
    this.#task = task;
    this.#revision = revision;
    this.#classes = project.classes.names.length;
    this.#published = published;
  }

  get key(): RecordKey {
    return ['label', this.#project.name, this.#task];
  }

  record(): LabelRecord {
    const { label, votes, status, calibrated, certified, outside } = this.#published;
    const fields = this.#project.kind.labels.fieldsOf(label, this.#classes);
    const record: LabelRecord = {
      type: 'label',
      project: this.#project.name,
      task: this.#task,
      label: fields.label,
      confidence: label.confidence / UNIT,
      probabilities: fields.probabilities,
      votes,
      status,
      revision: this.#revision,
      tie: fields.tie,
      plausible: fields.plausible,
      calibrated,
      certified,
    };
    if (fields.own) Object.assign(record, fields.own);
    return outside ? Object.assign(record, this.#fieldsOf(outside)) : record;
  }

  #fieldsOf([crowd, contradicted, movedBy]: OutsideNote): OutsideLabelFields {
    const fields = { inferred: crowd === null, contradicted, movedBy: movedBy.slice() };
    if (!crowd) return fields;
    const { label, probabilities } = this.#project.kind.labels.fieldsOf(crowd, this.#classes);
    return { ...fields, crowd: { label, confidence: crowd.confidence / UNIT, probabilities } };
  }
}
