import type { VNode } from 'preact';
import type { AlertRecord } from '../../../messages/records.js';
import { count, loose } from '../figures.js';
import { Badge, IdLink } from './names.js';

const MOST_NAMED = 6;

/** On the page of the worker that they are `about`, alerts come with their evidence, and link only to others. */
export function Alerts({ alerts, about }: { alerts: AlertRecord[]; about?: string }): VNode {
  return (
    <ul class="alerts">
      {alerts.map(({ id, project, kind, workers, message, evidence }) => (
        <li key={id}>
          <div class="inline">
            <Badge word={kind} />
            <WorkerLinks project={project} workers={workers.filter((worker) => worker !== about)} />
          </div>
          <p>{message}</p>
          {about !== undefined && (
            <dl class="evidence">
              {Object.entries(evidence).map(([name, value]) => (
                <div>
                  <dt>{name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}</dt>
                  <dd>{loose(value)}</dd>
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
