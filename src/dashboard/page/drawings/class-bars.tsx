import type { VNode } from 'preact';
import type { LabelRecord } from '../../../messages/records.js';
import { counted, decimal } from '../figures.js';
import { BarList, type BarRow } from '../charts/bars.js';
import { Name } from '../parts/names.js';
import { type LabelProps, Verdict } from './drawing.js';

const MOST_CLASSES = 8;
const MOST_ORDERED = 11;

export function ClassBars({ record }: LabelProps): VNode {
  const { probabilities, label, confidence, plausible } = record;
  const rows = Object.entries(probabilities)
    .sort(([, first], [, second]) => second - first)
    .slice(0, MOST_CLASSES)
    .map(([name]) =>
      barOf(record, name, name !== label && plausible.includes(name) ? 'not ruled out' : undefined),
    );
  return (
    <>
      <Verdict confidence={confidence}>
        <Name text={label} />
      </Verdict>
      <BarList rows={rows} />
    </>
  );
}

/** The classes in their order, each with its votes. Of a long scale, those around the label. */
export function OrderedBars({ record, votes, classes = [] }: LabelProps): VNode {
  const { label, confidence, value } = record;
  const centred = classes.indexOf(label) - (MOST_ORDERED >> 1);
  const first = Math.max(0, Math.min(centred, classes.length - MOST_ORDERED));
  const rows = classes.slice(first, first + MOST_ORDERED).map((name) => {
    const given = votes.filter(({ answer }) => answer.includes(name)).length;
    return barOf(record, name, given > 0 ? counted(given, 'vote') : undefined);
  });
  return (
    <>
      <Verdict
        confidence={confidence}
        note={value === undefined ? undefined : `${decimal(value)} on average`}
      >
        <Name text={label} />
      </Verdict>
      <BarList rows={rows} />
    </>
  );
}

function barOf({ probabilities, label }: LabelRecord, name: string, note?: string): BarRow {
  const share = Object.hasOwn(probabilities, name) ? probabilities[name] : 0;
  return { name: <Name text={name} />, share, note, tone: name === label ? undefined : 'plain' };
}
