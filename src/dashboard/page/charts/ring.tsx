import { arc, pie } from 'd3-shape';
import type { VNode } from 'preact';
import { count, percent, sum, titled } from '../figures.js';

export interface Part {
  name: string;
  value: number;
  tone: string;
}

const slice = arc<{ startAngle: number; endAngle: number }>()
  .innerRadius(41)
  .outerRadius(50)
  .cornerRadius(2)
  .padAngle(0.02);

/** Parts of a whole as a ring, with a headline inside and the counts beside it. */
export function Ring({ parts, figure, caption }: { parts: Part[]; figure: string; caption: string }): VNode {
  const total = sum(parts.map(({ value }) => value));
  const slices = pie<Part>()
    .value(({ value }) => value)
    .sort(null)(parts.filter(({ value }) => value > 0));
  return (
    <div class="ring">
      <div>
        <svg viewBox="-50 -50 100 100" aria-hidden="true">
          {total === 0 && <circle r="45.5" />}
          {slices.map((angles) => (
            <path key={angles.data.name} d={slice(angles) ?? ''} data-tone={angles.data.tone} />
          ))}
        </svg>
        <p>
          <span class="figure">{figure}</span> <span class="quiet">{caption}</span>
        </p>
      </div>
      <ul class="legend">
        {parts.map(({ name, value, tone }) => (
          <li key={name} data-tone={tone}>
            <span>{titled(name)}</span> <b>{count(value)}</b>{' '}
            <span class="quiet">{percent(value / (total || 1))}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
