import type { ComponentChildren, VNode } from 'preact';
import type { Estimate } from '../../../messages/project-view.js';
import { extent, percent } from '../figures.js';

export function Bar({ share, tone }: { share: number; tone?: string }): VNode {
  return (
    <span class="track" data-tone={tone}>
      <span class="fill" style={{ width: extent(share) }} />
    </span>
  );
}

/** A 95% interval on a scale from 0 to 1, with a mark at the estimate if there is one, and at what no effort scores. */
export function Interval({
  value,
  low,
  high,
  baseline,
}: Omit<Estimate, 'value'> & { value?: number; baseline?: number }): VNode {
  return (
    <span class="track interval" data-tone={value === undefined ? 'plain' : undefined}>
      <span class="fill" style={{ left: extent(low), width: extent(high - low) }} />
      {baseline !== undefined && <span class="baseline" style={{ left: extent(baseline) }} />}
      {value !== undefined && <span class="stem" style={{ width: extent(low) }} />}
      {value !== undefined && <span class="point" style={{ left: extent(value) }} />}
    </span>
  );
}

export interface BarRow {
  name: ComponentChildren;
  share: number;
  note?: string;
  tone?: string;
}

/** `relative` bars are drawn against the longest, for shares that would all be too short to compare. */
export function BarList({ rows, relative }: { rows: BarRow[]; relative?: boolean }): VNode {
  const full = (relative && Math.max(...rows.map(({ share }) => share))) || 1;
  return (
    <ul class={relative ? 'bar-list relative' : 'bar-list'}>
      {rows.map(({ name, share, note, tone }) => (
        <li>
          <span class="bar-name">{name}</span>
          {note && <span class="quiet">{note}</span>}
          <b>{percent(share)}</b>
          <Bar share={share / full} tone={tone} />
        </li>
      ))}
    </ul>
  );
}

/** A band and a mark, on any scale. */
export function Range({
  value,
  low,
  high,
  scale: [from, to],
}: Estimate & { scale: [number, number] }): VNode {
  const at = (amount: number): number => (to > from ? (amount - from) / (to - from) : 0.5);
  return (
    <span class="track interval">
      <span class="fill" style={{ left: extent(at(low)), width: extent(at(high) - at(low)) }} />
      {from < 0 && to > 0 && <span class="zero" style={{ left: extent(at(0)) }} />}
      <span class="point" style={{ left: extent(at(value)) }} />
    </span>
  );
}
