import type { VNode } from 'preact';
import type { LabelRecord } from '../../../messages/records.js';
import { useAction } from '../data/action.js';
import { Outcome } from '../parts/outcome.js';
import { linkTo } from '../place.js';

export function Correction({
  project,
  task,
  status,
}: Pick<LabelRecord, 'project' | 'task' | 'status'>): VNode {
  const action = useAction();
  const takeBack = (): void =>
    void action.run({ project, gold: [{ task, retract: true }] }, 'Taken back. The votes decide again.');
  return (
    <>
      <Outcome {...action} />
      {status === 'gold' && <button onClick={takeBack}>Take back the gold</button>}
      <a class="button" href={linkTo({ project, view: 'review', task })}>
        {status === 'gold' ? 'Change the answer' : 'Give the right answer'}
      </a>
    </>
  );
}
