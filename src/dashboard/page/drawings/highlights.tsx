import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Span } from '../../../messages/answers.js';
import { layersOf } from '../../../formats/exports/layers.js';
import { count, percent } from '../figures.js';
import { Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';
import { type AnswerProps, BriefAnswer, Key, type LabelProps, Verdict } from './drawing.js';
import { passageOf, piecesOf } from './passage.js';

/** Lines under the text; spans named in a vote's row; and tokens or characters drawn at a time. */
const MOST = { lanes: 12, named: 8, tokens: 2000, characters: 10_000 };
const PIXELS = { text: 24, lane: 3, gap: 1 };
const QUOTED = 40;

type Marked = Span & { worker?: string };

/** The label's spans as highlights, and under the text a line for each span of a vote. */
export function Highlights({ focus, ...page }: LabelProps): VNode {
  const { record, votes, tokens } = page;
  const [part, setPart] = useState(0);
  const { colours, ...units } = passageOf(page);
  const given = votes.flatMap(({ worker, given }) =>
    (focus ?? worker) === worker ? (given?.spans ?? []).map((span) => ({ ...span, worker })) : [],
  );
  const size = tokens === undefined ? MOST.characters : MOST.tokens;
  const [from, to] = [part * size, Math.min(units.length, (part + 1) * size)];
  const layers = layersOf(given.filter(({ start, end }) => start < to && end > from));
  const lanes = layers.slice(0, MOST.lanes);
  const below = lanes.length * (PIXELS.lane + PIXELS.gap) * (lanes.length > 2 ? 1 : 1.5);

  const label = (record.spans ?? []).toSorted(
    (first, second) => first.start - second.start || second.end - first.end,
  );
  const pieces = piecesOf<Marked>([label, ...lanes], from, to).map(
    ({ start, end, spans: [own, ...marked], goesOn }) => {
      const paint = (spans: (Span | undefined)[]): Record<string, string> => {
        const height = below / lanes.length;
        const lines = spans.flatMap((one, lane) =>
          one
            ? `linear-gradient(${colours.get(one.label)} 0 0) 0 calc(100% - ${below - (lane + 1) * height}px) / 100% ${height - PIXELS.gap}px no-repeat`
            : [],
        );
        return { background: lines.join(), paddingBottom: `${below + 4}px` };
      };
      const who = marked.flatMap((one) => (one ? `${one.worker}: ${one.label}` : [])).join('\n');
      const lit = (text: string, isLit: boolean): VNode | string =>
        own && isLit ? <mark style={{ '--tone': colours.get(own.label) }}>{text}</mark> : text;
      const rest = paint(marked.map((one, lane) => (goesOn[lane + 1] ? one : undefined)));
      return [
        <span style={paint(marked)} title={who || undefined}>
          {lit(units.textOf(start, end), true)}
        </span>,
        <span style={rest}>
          {label
            .filter((span) => span.end === end)
            .reverse()
            .map((span) => (
              <small class="tag" style={{ '--tone': colours.get(span.label) }}>
                <Name text={span.label} /> {percent(span.confidence)}
              </small>
            ))}
          {tokens !== undefined && lit(' ', goesOn[0])}
        </span>,
      ];
    },
  );
  const lines =
    focus === undefined
      ? `Lines: the spans of the votes${layers.length > lanes.length ? `, ${MOST.lanes} deep at most` : ''}`
      : `Lines: the spans of ${focus}`;
  const turn = (name: string, by: number, isPossible: boolean): VNode => (
    <button aria-disabled={!isPossible} onClick={() => isPossible && setPart(part + by)}>
      {name}
    </button>
  );
  return (
    <>
      <Verdict confidence={record.confidence}>
        <bdi>{record.label}</bdi>
      </Verdict>
      <Scroller label="The text and its spans">
        <p
          class="passage highlights"
          dir="auto"
          style={{ lineHeight: `${PIXELS.text + below + 10}px`, paddingBottom: `${below / 2}px` }}
        >
          {pieces}
        </p>
      </Scroller>
      {units.length > size && (
        <div class="pager">
          <span class="quiet" role="status">
            {tokens === undefined ? 'Characters' : 'Tokens'} {count(from + 1)}–{count(to)} of{' '}
            {count(units.length)}
          </span>
          {turn('Earlier', -1, part > 0)}
          {turn('Later', 1, to < units.length)}
        </div>
      )}
      <Key
        classes={colours}
        marks={[
          ['wash plain', 'Highlight: the label'],
          ['line', lines],
        ]}
      />
      {!units.isKnown && (
        <p class="footnote">
          No text that fits these spans was given with the task, so{' '}
          {tokens === undefined ? 'dots stand for its characters' : 'numbers stand for its tokens'}.
        </p>
      )}
    </>
  );
}

/** The words that a worker marked. */
export function SpansAnswer(props: AnswerProps): VNode {
  const { vote } = props;
  const spans = vote.given?.spans ?? [];
  if (spans.length === 0 || spans.length > MOST.named) return <BriefAnswer {...props} />;
  const { isKnown, textOf, colours } = passageOf(props);
  const quoted = (start: number, end: number): string =>
    end - start > 2 * QUOTED
      ? `${textOf(start, start + QUOTED)}…${textOf(end - QUOTED, end)}`
      : textOf(start, end);
  return (
    <span class="chips">
      {spans.map(({ start, end, label }) => (
        <mark style={{ '--tone': colours.get(label) }}>
          <Name text={isKnown ? quoted(start, end) : `${start + 1}–${end}`} />{' '}
          <small>
            <Name text={label} />
          </small>
        </mark>
      ))}
    </span>
  );
}
