import type { VNode } from 'preact';
import type { ProjectReport } from '../../../messages/project-view.js';
import { count, counted, decimal } from '../figures.js';
import { linkTo } from '../place.js';
import { Bar } from './bars.js';
import { Card, Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';

/** A weight under this moves no label visibly. */
const SLIGHT = 0.02;

const MEANINGS = new Map<string, string>([
  ['features', "The tasks' texts and features"],
  ['regression', 'What each word or feature suggests, weighed together'],
  ['naive Bayes', 'The words that are typical of each class'],
  ['Gaussian classes', 'How close a task is to the typical one of each class'],
  ['neighbours', 'The labels of the most similar tasks'],
  ['kernel', 'Patterns that take several features at once'],
  ['links', 'Linked tasks tend to share a class'],
  ['chain', 'A task tends to have the class of the one before it'],
]);

/** What each learner, link and rule has earned. */
export function Sources({ project, sources, inferred, contradicted }: ProjectReport): VNode {
  const most = Math.max(1, ...sources.map(({ weight }) => weight));
  return (
    <Card
      title="Help from the tasks themselves"
      note="each earns its say by predicting votes that it has not seen"
    >
      {!!contradicted && (
        <p>
          <a href={linkTo({ project, view: 'tasks', filter: 'contradicted' })}>
            {counted(contradicted, 'task')}
          </a>{' '}
          may be wrong: what they contain speaks against their votes.
        </p>
      )}
      {!!inferred && (
        <p>
          <a href={linkTo({ project, view: 'tasks', filter: 'inferred' })}>{counted(inferred, 'task')}</a>{' '}
          with no votes got a first label this way.
        </p>
      )}
      <Scroller label="Sources">
        <table class="rows wrapping">
          <thead>
            <tr>
              <th>What is used</th>
              <th class="estimate">Its say in the labels</th>
              <th class="number extra">Tasks it was tried on</th>
            </tr>
          </thead>
          <tbody>
            {sources
              .toSorted((first, second) => second.weight - first.weight)
              .map(({ source, weight, tasks }) => (
                <tr key={source}>
                  <th scope="row">
                    {MEANINGS.get(source) ?? <Name text={source} />}
                    <span class="quiet aside">
                      {' '}
                      {MEANINGS.has(source) ? source : 'a rule or a model of yours'}
                    </span>
                  </th>
                  <td class="estimate">
                    {weight < SLIGHT ? (
                      <span class="quiet">None so far</span>
                    ) : (
                      <div>
                        <b>{decimal(weight)}</b>
                        <Bar share={weight / most} />
                      </div>
                    )}
                  </td>
                  <td class="number extra">{count(tasks)}</td>
                </tr>
              ))}
          </tbody>
        </table>
      </Scroller>
      <p class="footnote">
        At 1 it is taken at its word, and at 0 it changes nothing. Its guesses never count as votes.
      </p>
    </Card>
  );
}
