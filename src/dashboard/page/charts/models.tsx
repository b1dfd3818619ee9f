import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Estimate, ModelGrade } from '../../../messages/project-view.js';
import { count, percent } from '../figures.js';
import { Interval } from './bars.js';
import { Icon } from '../parts/icon.js';
import { Card, Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';

export function Models({ models }: { models: ModelGrade[] }): VNode {
  const [opened, setOpened] = useState<string>();
  return (
    <Card
      title="Graded models"
      note="your own classifiers, allowing for the crowd's errors, with likely ranges"
    >
      <Scroller label="Models">
        <table class="rows">
          <thead>
            <tr>
              <th>Model</th>
              <th class="number">Predictions</th>
              {['Accuracy', 'Right when it says so', 'Found', 'Both together'].map((name) => (
                <th>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {models.map(({ model, predictions, accuracy, precision, recall, f1, classes }) => (
              <Fragment key={model}>
                <tr>
                  <th scope="row">
                    <button
                      class="plain disclose"
                      aria-expanded={opened === model}
                      title="Show each class"
                      onClick={() => setOpened(opened === model ? undefined : model)}
                    >
                      <Icon name="right" />
                      <Name text={model} />
                    </button>
                  </th>
                  <td class="number">{count(predictions)}</td>
                  {[accuracy, precision, recall, f1].map(cell)}
                </tr>
                {opened === model &&
                  classes.map(({ name, precision, recall, f1 }) => (
                    <tr class="inner">
                      <th scope="row" colSpan={3}>
                        <Name text={name} />
                      </th>
                      {[precision, recall, f1].map(cell)}
                    </tr>
                  ))}
              </Fragment>
            ))}
          </tbody>
        </table>
      </Scroller>
      <p class="footnote">
        For each class: how often the model is right when it names that class (precision), how much of the
        class it finds (recall), and one score for both (F1).
      </p>
    </Card>
  );
}

function cell(estimate: Estimate): VNode {
  return (
    <td class="grade">
      <b>{percent(estimate.value)}</b>{' '}
      <small class="quiet">
        {Math.round(100 * estimate.low)}–{Math.round(100 * estimate.high)}
      </small>
      <Interval {...estimate} />
    </td>
  );
}
