import type { VNode } from 'preact';
import { brief, counted, extent } from '../figures.js';

/** Labels by confidence, in equal bins from 0 to 1. */
export function Histogram({ bins }: { bins: number[] }): VNode {
  const edge = (index: number): number => Math.round((100 * index) / bins.length);
  const columns = bins.map((size, index) => ({
    size,
    figure: brief(size),
    text: `${counted(size, 'label')} from ${edge(index)}% to ${edge(index + 1)}%`,
    sure: index / (bins.length - 1),
  }));
  return <Columns columns={columns} axis={['0%', '50%', '100%']} />;
}

interface ColumnsProps {
  /** `sure` is from 0 for blue to 1 for green. */
  columns: { size: number; figure: string; text: string; sure?: number }[];
  axis: string[];
  /** The axis names each column, and not their edges. */
  isCentred?: boolean;
}

export function Columns({ columns, axis, isCentred }: ColumnsProps): VNode {
  const tallest = Math.max(1, ...columns.map(({ size }) => size));
  return (
    <>
      <ul class="histogram">
        {columns.map(({ size, figure, text, sure = 1 }) => (
          <li title={text} aria-label={text}>
            {size > 0 && (
              <span style={{ height: extent(size / tallest), '--sure': sure }}>
                {(columns.length <= 12 || size === tallest) && <small>{figure}</small>}
              </span>
            )}
          </li>
        ))}
      </ul>
      <div class={isCentred ? 'axis centred' : 'axis'}>
        {axis.map((name) => (
          <span>{name}</span>
        ))}
      </div>
    </>
  );
}
