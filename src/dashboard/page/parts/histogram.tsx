import type { VNode } from 'preact';
import { brief, counted, extent } from '../figures.js';

/** Labels by confidence, in equal bins from 0 to 1. */
export function Histogram({ bins }: { bins: number[] }): VNode {
  const tallest = Math.max(1, ...bins);
  const edge = (index: number): number => Math.round((100 * index) / bins.length);
  return (
    <>
      <ul class="histogram">
        {bins.map((labels, index) => {
          const text = `${counted(labels, 'label')} from ${edge(index)}% to ${edge(index + 1)}%`;
          return (
            <li title={text} aria-label={text}>
              {labels > 0 && (
                <span style={{ height: extent(labels / tallest), '--sure': index / (bins.length - 1) }}>
                  <small>{brief(labels)}</small>
                </span>
              )}
            </li>
          );
        })}
      </ul>
      <div class="axis">
        <span>0%</span>
        <span>50%</span>
        <span>100%</span>
      </div>
    </>
  );
}
