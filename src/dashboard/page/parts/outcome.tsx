import type { VNode } from 'preact';
import type { Action } from '../data/action.js';

/** What became of an action. The live region is always there, or a screen reader would miss its first words. */
export function Outcome({ done, failure }: Pick<Action, 'done' | 'failure'>): VNode {
  return (
    <div class="outcome">
      <p aria-live="polite">{done}</p>
      {failure && (
        <p class="failure" role="alert">
          {failure}
        </p>
      )}
    </div>
  );
}
