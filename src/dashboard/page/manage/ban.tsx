import type { VNode } from 'preact';
import type { WorkerRecord } from '../../../messages/records.js';
import { useAction } from '../data/action.js';
import { Outcome } from '../parts/outcome.js';

/** It asks for no confirmation, since the same button undoes it and no vote is lost. */
export function Ban({ project, worker, banned }: Pick<WorkerRecord, 'project' | 'worker' | 'banned'>): VNode {
  const action = useAction();
  const done = banned
    ? 'The ban is lifted, and their votes count again.'
    : 'Banned. The labels now leave out their votes.';
  return (
    <>
      <Outcome {...action} />
      <button
        class={banned ? undefined : 'danger'}
        aria-busy={action.busy}
        title="A banned worker gets no work, and their votes do not count. You can lift the ban at any time."
        onClick={() => void action.run({ project, workers: [{ worker, banned: !banned }] }, done)}
      >
        {banned ? 'Lift the ban' : 'Ban this worker'}
      </button>
    </>
  );
}
