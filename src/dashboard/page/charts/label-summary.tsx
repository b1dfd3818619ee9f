import { max, range, ticks } from 'd3-array';
import type { VNode } from 'preact';
import type { AnswerName } from '../../../messages/answers.js';
import { amount } from '../../answers/brief.js';
import type { Digest } from '../../answers/digest.js';
import type { OfKind } from '../../source.js';
import { Ranking } from '../drawings/ranking.js';
import { count, percent } from '../figures.js';
import { linkTo } from '../place.js';
import { scaleOf } from '../scale.js';
import { BarList } from './bars.js';
import { Columns } from './histogram.js';
import { Card, Nothing, Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';

const BINS = 12;

/** A title, and what a digest's sample measures. */
const WORDS: Partial<Record<AnswerName, [title: string, measure: string]>> = {
  number: ['Values', 'tasks by their value'],
  labels: ['Labels', ''],
  spans: ['Spans', 'tasks by how many they have'],
  boxes: ['Boxes', 'tasks by how many they have'],
  text: ['Doubtful words', 'texts by how many places are in doubt'],
  mask: ['Doubtful area', 'as a percentage of its mask'],
};

/** What the labels say, where they are no classes. */
export function LabelSummary({ project, answer, ...digest }: Digest & OfKind & { project: string }): VNode {
  const { labels, empty, marks, classes, commonest, sample, leaders } = digest;
  if (answer === 'pair') {
    return (
      <Card title="Leaders" note={<a href={linkTo({ project, view: 'tasks' })}>Whole ranking</a>}>
        {leaders.length > 0 ? (
          <Scroller label="Leading items">
            <Ranking project={project} rows={leaders} isBrief />
          </Scroller>
        ) : (
          <Nothing>None yet.</Nothing>
        )}
      </Card>
    );
  }
  const [title, measure] = WORDS[answer]!;
  const isByClass = answer === 'labels' || classes > 1;
  const [whole, shares] =
    answer === 'labels' ? [labels, 'share of the tasks'] : [marks, `share of all ${count(marks)}`];
  const some = commonest.length < classes ? `, the commonest of ${classes}` : '';
  return (
    <Card title={title} note={isByClass ? shares + some : measure}>
      {(isByClass ? commonest : sample).length === 0 ? (
        <Nothing>None yet.</Nothing>
      ) : isByClass ? (
        <BarList
          rows={commonest.map(([name, found]) => ({ name: <Name text={name} />, share: found / whole }))}
        />
      ) : (
        <Spread values={sample} />
      )}
      {empty > 0 && <p class="footnote">{percent(empty / labels, 1)} of the tasks have nothing.</p>}
    </Card>
  );
}

/** Values beyond the scale count in its first or its last bin. */
function Spread({ values }: { values: number[] }): VNode {
  const [from, to] = scaleOf(values);
  const isCount = values.every((value) => Number.isInteger(value) && value >= 0 && value <= 2 * BINS);
  const starts = isCount ? range(max(values)! + 1) : ticks(from, to, BINS).slice(0, -1);
  const bins = starts.map(() => 0);
  for (const value of values)
    bins[
      Math.max(
        0,
        starts.findLastIndex((start) => start <= value),
      )
    ]++;
  const write = (value: number): string => amount(value, to - from);
  const [first, last] = [
    values.some((value) => value < from) ? '≤ ' : '',
    values.some((value) => value > to) ? '≥ ' : '',
  ];
  const nameOf = (at: number): string =>
    isCount ? String(at) : `${write(starts[at])} to ${write(starts[at + 1] ?? to)}`;
  return (
    <Columns
      columns={bins.map((size, at) => {
        const figure = percent(size / values.length);
        return { size, figure, text: `${nameOf(at)}: ${figure}` };
      })}
      axis={isCount ? starts.map(String) : [first + write(from), write((from + to) / 2), last + write(to)]}
      isCentred={isCount}
    />
  );
}
