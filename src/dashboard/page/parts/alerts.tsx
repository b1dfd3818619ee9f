import type { VNode } from 'preact';
import type { AlertRecord } from '../../../messages/records.js';
import { count, loose, outOf100, percent } from '../figures.js';
import { linkTo } from '../place.js';
import { useConnection } from '../data/queries.js';
import { Badge, IdLink } from './names.js';

const MOST_NAMED = 6;
/** The alerts that ask for someone's work to be looked at. */
const ACCUSING: AlertRecord['kind'][] = ['spammer', 'swapped', 'degraded', 'correlated'];

const EVIDENCE = new Map<string, [name: string, write: (value: number) => string]>([
  ['judgedVotes', ['votes checked', count]],
  ['accuracy', ['accuracy then', percent]],
  ['quality', ['usefulness', outOf100]],
  ['qualityHigh', ['usefulness at best', outOf100]],
  ['correctedAccuracy', ['accuracy without the mix-up', percent]],
  ['firstVote', ['from their vote number', count]],
  ['lastVote', ['to their vote number', count]],
  ['agreement', ['agreed with the others', percent]],
  ['usualAccuracy', ['usual accuracy', percent]],
  ['strength', ['mistakes that are shared', percent]],
  ['sharedTasks', ['tasks in common', count]],
  ['pairs', ['pairs of workers', count]],
]);

/** On the page of the worker that they are `about`, alerts come with their evidence, and link only to others. */
export function Alerts({ alerts, about }: { alerts: AlertRecord[]; about?: string }): VNode {
  const isLive = !useConnection().source.savedAt;
  return (
    <ul class="alerts">
      {alerts.map(({ id, project, kind, workers, message, evidence }) => (
        <li key={id}>
          <div class="inline">
            <Badge word={kind} />
            <WorkerLinks project={project} workers={workers.filter((worker) => worker !== about)} />
          </div>
          <p>{message.replace('are being muted', 'are not counted')}</p>
          {about === undefined && isLive && ACCUSING.includes(kind) && (
            <a class="onward" href={linkTo({ project, worker: workers[0], view: 'work' })}>
              Review their work
            </a>
          )}
          {about !== undefined && (
            <dl class="evidence">
              {Object.entries(evidence).map(([name, value]) => (
                <div>
                  <dt>
                    {EVIDENCE.get(name)?.[0] ??
                      name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}
                  </dt>
                  <dd>{(EVIDENCE.get(name)?.[1] ?? loose)(value)}</dd>
                </div>
              ))}
            </dl>
          )}
        </li>
      ))}
    </ul>
  );
}

export function WorkerLinks({ project, workers }: { project: string; workers: string[] }): VNode {
  return (
    <span class="inline">
      {workers.slice(0, MOST_NAMED).map((worker) => (
        <IdLink key={worker} project={project} worker={worker} />
      ))}
      {workers.length > MOST_NAMED && (
        <span class="quiet">and {count(workers.length - MOST_NAMED)} more</span>
      )}
    </span>
  );
}
