import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AnswerFields } from '../../../messages/answers.js';
import type { Crowd } from '../../review/question.js';
import { counted } from '../figures.js';
import { Name } from '../parts/names.js';
import { CHOICE_KEYS } from './key-names.js';
import { KeyButton } from './keys.js';

const AT_FIRST = 9;

interface CandidatesProps {
  crowd: Crowd;
  draw: (answer: AnswerFields) => VNode;
  /** Side by side, for pictures. */
  isGrid?: boolean;
  onTake: (answer: AnswerFields) => void;
  /** For a drawing that can single out a worker. */
  onLook?: (worker: string | undefined) => void;
  /** Absent where there is nothing to edit it on. */
  onEdit?: (answer: AnswerFields) => void;
}

/** The label, and then each answer that a worker gave, the best supported first. A key takes one as it is. */
export function Candidates({ crowd, draw, isGrid, onTake, onLook, onEdit }: CandidatesProps): VNode {
  const [isAll, setAll] = useState(false);
  const label = { answer: crowd.label!, workers: [] as string[], weight: Infinity };
  const found = new Map([[JSON.stringify(label.answer), label]]);
  for (const { worker, given, weight } of crowd.votes) {
    if (!given) continue;
    const same = found.get(JSON.stringify(given)) ?? { answer: given, workers: [], weight: 0 };
    same.workers.push(worker);
    same.weight += weight;
    found.set(JSON.stringify(given), same);
  }
  const all = [...found.values()].sort((first, second) => second.weight - first.weight);
  return (
    <>
      <div class={isGrid ? 'candidates grid' : 'candidates'}>
        {all.slice(0, isAll ? undefined : AT_FIRST).map(({ answer, workers }, at) => (
          <KeyButton
            shortcut={CHOICE_KEYS[at]}
            onPress={() => onTake(answer)}
            onLook={(isAt) => onLook?.(isAt ? workers.at(0) : undefined)}
          >
            <small class="quiet">
              {at === 0 ? (
                `The label${workers.length > 0 ? `, and ${counted(workers.length, 'worker')}` : ''}`
              ) : workers.length > 1 ? (
                counted(workers.length, 'worker')
              ) : (
                <Name text={workers[0]} />
              )}
            </small>
            {draw(answer)}
          </KeyButton>
        ))}
      </div>
      <div class="inline">
        {onEdit && (
          <KeyButton shortcut="e" onPress={() => onEdit(label.answer)}>
            None is right: edit the label
          </KeyButton>
        )}
        {!isAll && all.length > AT_FIRST && (
          <button onClick={() => setAll(true)}>Show {counted(all.length - AT_FIRST, 'more answer')}</button>
        )}
      </div>
    </>
  );
}
