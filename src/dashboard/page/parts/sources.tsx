import type { VNode } from 'preact';
import type { EarnedWeight } from '../../../messages/project-view.js';
import { count, decimal } from '../figures.js';
import { Bar } from './bars.js';
import { Card, Scroller } from './layout.js';
import { Name } from './names.js';

/** A weight under this moves no label visibly. */
const SLIGHT = 0.02;

const MEANINGS = new Map<string, string>([
  ['links', 'Linked tasks tend to share a class'],
  ['chain', 'A task tends to have the class of the one before it'],
]);

/** What each learner, link and rule has earned. */
export function Sources({ sources }: { sources: EarnedWeight[] }): VNode {
  const most = Math.max(1, ...sources.map(({ weight }) => weight));
  return (
    <Card
      title="Help from the tasks themselves"
      note="each earns its say by predicting votes that it has not seen"
    >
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
                    {MEANINGS.has(source) && <span class="quiet aside"> {source}</span>}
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
