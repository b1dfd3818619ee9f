import { OWN_FIELDS } from '../../src/messages/records.js';
import { rejectedRecord } from '../../src/formats/rejected.js';
import { Aggregator } from '../../src/library.js';

/** A checked chunk that uses every field. */
export const FULL_CHUNK = {
  project: 'reviews',
  delete: true,
  settings: { minVotes: 3 },
  classes: ['0', 'false', '__proto__'],
  workers: [{ worker: 'w1', kind: 'rule', group: '', banned: false, erase: true }],
  gold: [{ task: 'g', label: '0' }],
  votes: [
    { task: 't1', worker: 'wörker 😀', label: '__proto__', confidence: 0.25, segment: 'de', time: 1.7e12 },
    { task: 't1', worker: 'w2', oneOf: ['0', 'false'] },
    { task: 't2', worker: 'w2', abstain: true },
    { task: 't3', worker: 'w2', retract: true },
  ],
  audits: [{ task: 'a', label: 'false' }],
  predictions: [{ task: 't1', model: 'm', label: '0' }],
  flush: true,
};

/** Records of each type. The engine makes the labels and the reports, so that a field without a schema shows. */
export function recordsOut() {
  const votes = [
    { task: 't', worker: 'a', label: '__proto__', segment: 'de' },
    { task: 't', worker: 'b', label: '0' },
  ];
  const position = { topic: 'bila.votes', partition: 0, offset: 2 ** 40 };
  return [
    ...new Aggregator().push({ votes }).records,
    {
      type: 'alert',
      project: 'p',
      id: '1',
      kind: 'correlated',
      workers: ['a', 'b'],
      message: 'm',
      evidence: { shared: 40 },
    },
    rejectedRecord({ reason: 'undecodable', message: 'm' }, undefined, Buffer.from('?'), position),
  ];
}

/** As another Avro reader gives it, a record has a null for each field of the other kinds of answer. */
export function withoutNullFields(record: object): object {
  const isAbsent = ([field, value]: [string, unknown]) =>
    value === null && OWN_FIELDS.some((own) => own === field);
  return Object.fromEntries(Object.entries(record).filter((entry) => !isAbsent(entry)));
}
