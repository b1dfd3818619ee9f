import { area, curveMonotoneX } from 'd3-shape';
import type { VNode } from 'preact';
import type { Rates } from '../../../server/metrics/throughput.js';
import { brief, sum } from '../figures.js';
import { Card } from '../parts/layout.js';

/** The headline is a mean over this many spans, so that it does not jump with each chunk. */
const LATEST_SPANS = 5;
/** A rate past this many times the median runs off the chart, so that one upload does not flatten the rest. */
const BURST = 2.5;

export function Throughput({ spanSeconds, rates }: Rates): VNode {
  const known = rates.filter((rate) => rate !== null);
  const latest = known.slice(-LATEST_SPANS);
  // A young project fills the width sooner.
  const minutes = Math.max(1, Math.ceil((known.length * spanSeconds) / 60));
  const shown = rates.slice((-minutes * 60) / spanSeconds);
  const peak = Math.max(0, ...known);
  const busy = known.filter((rate) => rate > 0).sort((first, second) => first - second);
  const top = Math.min(1.2 * peak, BURST * busy[Math.floor(busy.length / 2)]) || 1;
  const shape = area<number | null>()
    .defined((rate) => rate !== null)
    .x((_, index) => (100 * index) / (shown.length - 1))
    .y0(100)
    .y1((rate) => Math.max(-20, 99 - (99 * (rate ?? 0)) / top))
    .curve(curveMonotoneX);
  return (
    <Card title="Votes coming in" note={peak > 0 && `peak ${brief(peak)} a second`}>
      <p>
        <span class="figure">{latest.length > 0 ? brief(sum(latest) / latest.length) : '…'}</span>{' '}
        <span class="quiet">votes a second</span>
      </p>
      <svg class="area" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        <linearGradient id="fade" x2="0" y2="1">
          <stop offset="0" stop-opacity="0.3" />
          <stop offset="1" stop-opacity="0.02" />
        </linearGradient>
        <path d={shape(shown) ?? ''} fill="url(#fade)" />
        <path d={shape.lineY1()(shown) ?? ''} class="line" />
      </svg>
      <div class="axis">
        <span>{minutes} min ago</span>
        <span>now</span>
      </div>
    </Card>
  );
}
