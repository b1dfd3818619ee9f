import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { count, counted, sum } from '../figures.js';
import { unfinished } from '../data/storage.js';
import { Bar } from '../charts/bars.js';
import { linkTo } from '../place.js';
import type { Progress } from './sending.js';

interface ResultProps extends Progress {
  project: string;
  onRetry: () => void;
  onBack: () => void;
}

const TITLES = { sending: 'Loading…', done: 'Loaded', failed: 'The loading stopped' };

export function Result({
  project,
  state,
  sent,
  total,
  fileVotes,
  refused,
  votes,
  isBehind,
  failure,
  onRetry,
  onBack,
}: ResultProps): VNode {
  const box = useRef<HTMLElement>(null);
  useEffect(() => {
    (box.current!.querySelector<HTMLElement>('.primary') ?? box.current!).focus();
    if (state !== 'sending') return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [state]);
  const lost = sum([...refused.values()].map(({ count }) => count));
  return (
    <section class="card result" aria-label="Result" ref={box} tabIndex={-1}>
      <h2 class="headline">
        {state === 'done' && lost > 0 ? `Loaded, but for ${counted(lost, 'row')}` : TITLES[state]}
      </h2>
      <Bar share={state === 'done' ? 1 : sent / (total || 1)} tone={state === 'failed' ? 'bad' : undefined} />
      <p role="status">
        {state === 'sending' &&
          (total > 0
            ? `${count(sent)} of ${counted(total, 'row')} so far. Keep this page open.`
            : 'Reading the files to their end.')}
        {state === 'done' && votes && accountOf(votes, fileVotes - lost)}
        {state === 'done' &&
          isBehind &&
          ' All of it is stored, but the service is behind and has yet to count some, and may still refuse some of that.'}
      </p>
      {failure && (
        <p class="notice lines" role="alert">
          {failure}{' '}
          {unfinished.get() === project
            ? `The project is incomplete: ${count(sent)} of ${counted(total, 'row')} are known to have arrived. Trying again is safe, since no vote counts twice.`
            : 'No vote was loaded.'}
        </p>
      )}
      {lost > 0 && (
        <div class="notice">
          <b>The service refused these, and they do not count:</b>
          <ul>
            {[...refused].map(([reason, { count: size, example }]) => (
              <li>
                {count(size)} × {reason}
                {example && ` (first at ${example})`}
              </li>
            ))}
          </ul>
        </div>
      )}
      <div class="inline">
        {state === 'done' && (
          <a class="button primary" href={linkTo({ project })}>
            Open the project
          </a>
        )}
        {state === 'failed' && (
          <button class="primary" onClick={onRetry}>
            Try again
          </button>
        )}
        {state !== 'sending' && <button onClick={onBack}>Back to the files</button>}
      </div>
    </section>
  );
}

function accountOf([before, after]: [number, number], taken: number): string {
  const change =
    before === 0 ? '' : before === after ? ', as it had before' : `, and had ${count(before)} before`;
  const total = `The project has ${counted(after, 'vote')}${change}.`;
  return after - before >= taken
    ? total
    : `${total} Not every vote in the files adds one: a worker counts once on a task, with their last answer.`;
}
