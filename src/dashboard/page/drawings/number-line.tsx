import { ticks } from 'd3-array';
import type { VNode } from 'preact';
import { amount } from '../../answers/brief.js';
import { counted, extent } from '../figures.js';
import { scaleOf } from '../scale.js';
import { Key, type LabelProps, Verdict } from './drawing.js';

/** Votes that fall in one of this many slots are piled up. */
const SLOTS = 60;
const PIXELS = { row: 14, most: 168, below: 12 };

export function NumberLine({ record, votes, focus }: LabelProps): VNode {
  const { label, confidence, value = 0, low = value, high = value } = record;
  const marks = votes.flatMap(({ given, ...vote }) =>
    given ? { ...vote, low: given.value ?? given.low!, high: given.value ?? given.high! } : [],
  );
  const [from, to] = scaleOf(
    marks.flatMap((mark) => [mark.low, mark.high]),
    [low, high],
  );
  const at = (number: number): number => Math.max(0, Math.min(1, (number - from) / (to - from)));
  const heights = new Array<number>(SLOTS + 1).fill(0);
  const rows = marks.map((mark) => {
    const [first, last] = [mark.low, mark.high].map((end) => Math.round(SLOTS * at(end)));
    const row = Math.max(...heights.slice(first, last + 1));
    heights.fill(row + 1, first, last + 1);
    return row;
  });
  const tallest = Math.max(3, ...heights);
  const step = Math.min(PIXELS.row, PIXELS.most / tallest);
  const isWild = (mark: (typeof marks)[number]): boolean => mark.high < from || mark.low > to;
  const wild = marks.filter(isWild).length;
  const interval = `likely range ${[low, high].map((end) => amount(end, high - low)).join(' to ')}`;
  return (
    <>
      <Verdict confidence={confidence} note={interval}>
        {label}
      </Verdict>
      <div
        class="number-line"
        role="img"
        aria-label={`${counted(marks.length, 'vote')} on a number line, and the ${interval}`}
      >
        <div style={{ height: `${tallest * step + 2 * PIXELS.below}px` }}>
          <span class="band" style={{ left: extent(at(low)), width: extent(at(high) - at(low)) }} />
          <span class="estimate" style={{ left: extent(at(value)) }} />
          {marks.map((mark, vote) => (
            <span
              class={[
                'dot',
                mark.weight === 0 && 'muted',
                isWild(mark) && 'wild',
                mark.worker === focus && 'focus',
              ]
                .filter(Boolean)
                .join(' ')}
              title={`${mark.worker}: ${mark.answer[0]}`}
              style={{
                left: extent(at(mark.low)),
                right: extent(1 - at(mark.high)),
                bottom: `${PIXELS.below / 2 + rows[vote] * step}px`,
              }}
            />
          ))}
        </div>
        <div class="ticks">
          {ticks(from, to, 5).map((tick) => (
            <span style={{ left: extent(at(tick)) }}>{amount(tick, to - from)}</span>
          ))}
        </div>
      </div>
      <Key
        marks={[
          ['wash', 'The label, and its likely range'],
          ['dot', 'A vote'],
          ['dot muted', marks.some(({ weight }) => weight === 0) && 'A muted vote'],
          ['dot wild', wild > 0 && `${counted(wild, 'vote')} off the scale`],
        ]}
      />
    </>
  );
}
