import type { VNode } from 'preact';
import { count, percent } from '../figures.js';
import { Bar } from '../charts/bars.js';
import { Icon } from '../parts/icon.js';
import { Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';
import { type LabelProps, Verdict } from './drawing.js';

const MOST = { labels: 40, workers: 30 };
/** A label that nobody gave is shown from this chance on. */
const LEAST_CHANCE = 0.05;

/** A row for each label, and a column for each worker. */
export function LabelGrid({ record, votes }: LabelProps): VNode {
  const { label, labels = [], probabilities, confidence } = record;
  const answers = votes.flatMap(({ given, ...vote }) =>
    given ? { ...vote, labels: new Set(given.labels) } : [],
  );
  const all = Object.entries(probabilities)
    .filter(([name, chance]) => chance >= LEAST_CHANCE || answers.some((answer) => answer.labels.has(name)))
    .sort(([, first], [, second]) => second - first);
  const [rows, columns] = [all.slice(0, MOST.labels), answers.slice(0, MOST.workers)];
  return (
    <>
      <Verdict confidence={confidence}>
        <bdi>{label}</bdi>
      </Verdict>
      {rows.length > 0 && (
        <Scroller label="Labels by worker">
          <table class="rows label-grid">
            <thead>
              <tr>
                <th>Label</th>
                <th class="estimate">Probability</th>
                {columns.map(({ worker }) => (
                  <th class="centred">
                    <Name text={worker} />
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map(([name, chance]) => (
                <tr data-tone={labels.includes(name) ? 'good' : 'plain'}>
                  <th scope="row">
                    <Name text={name} />
                  </th>
                  <td class="estimate">
                    <div>
                      <b>{percent(chance)}</b>
                      <Bar share={chance} />
                    </div>
                  </td>
                  {columns.map((answer) => (
                    <td class="centred">
                      {answer.labels.has(name) && (
                        <span
                          class={answer.weight === 0 ? 'tick muted' : 'tick'}
                          role="img"
                          aria-label="given"
                        >
                          <Icon name="tick" />
                        </span>
                      )}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </Scroller>
      )}
      {(rows.length < all.length || columns.length < answers.length) && (
        <p class="footnote">
          These are {rows.length} of {count(all.length)} labels, and {columns.length} of{' '}
          {count(answers.length)} workers.
        </p>
      )}
    </>
  );
}
