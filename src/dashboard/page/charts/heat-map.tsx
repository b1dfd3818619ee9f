import type { VNode } from 'preact';
import { percent, sum } from '../figures.js';
import { Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';

/** Past this, a phone has room only for the larger figures. */
const MOST_ON_PHONE = 5;
/** Past this, cells are too small for their figures. */
const MOST_WITH_FIGURES = 12;
/** Lesser shares are set in grey, so that the real confusions stand out. */
const SLIGHT = 0.05;
/** Past this, a grid says little and draws slowly. */
const MOST_SHOWN = 60;
const BY_NAME = new Intl.Collator('en', { numeric: true });

/** A confusion matrix: a row for each true class, and a column for each answer. */
export function HeatMap({ classes, confusion }: { classes: string[]; confusion: number[][] }): VNode {
  // A few words keep the project's order, which may mean something: low, medium, high.
  const byName = classes.length > MOST_ON_PHONE || classes.every((name) => /^\d+$/.test(name));
  const shown = telling(confusion).sort((first, second) =>
    byName ? BY_NAME.compare(classes[first], classes[second]) : first - second,
  );
  const size = shown.length > MOST_WITH_FIGURES ? 'dense' : shown.length > MOST_ON_PHONE ? 'wide' : '';
  return (
    <>
      <Scroller label="Heat map">
        <table class={`heat-map ${size}`} style={{ '--classes': shown.length }}>
          <thead>
            <tr>
              <td />
              {shown.map((answer) => (
                <th scope="col">
                  <Name text={classes[answer]} />
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((truth) => (
              <tr>
                <th scope="row">
                  <Name text={classes[truth]} />
                </th>
                {shown.map((answer) => {
                  const share = confusion[truth][answer];
                  return (
                    <td
                      class={share < SLIGHT ? 'slight' : undefined}
                      data-tone={truth === answer ? 'good' : 'bad'}
                      style={{ '--heat': share.toFixed(3) }}
                      title={`${classes[truth]} is called ${classes[answer]}: ${percent(share, 1)}`}
                    >
                      <span>{percent(share)}</span>
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      {shown.length < classes.length && (
        <p class="footnote">
          The {shown.length} of {classes.length} classes that take most part in this worker's mistakes.
        </p>
      )}
    </>
  );
}

/** The classes to show. Squares favour one large confusion over an even spread. */
function telling(confusion: number[][]): number[] {
  const classes = [...confusion.keys()];
  const weights = classes.map((one) =>
    sum(
      classes.map((other) => (other === one ? 0 : confusion[one][other] ** 2 + confusion[other][one] ** 2)),
    ),
  );
  return classes.sort((first, second) => weights[second] - weights[first]).slice(0, MOST_SHOWN);
}
