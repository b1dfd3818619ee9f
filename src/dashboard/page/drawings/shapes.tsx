import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { NO_CLASS, type AnswerFields, type Box, type Polygon } from '../../../messages/answers.js';
import { boundsOf, type Bounds } from '../../../formats/exports/pictures.js';
import { amount } from '../../answers/brief.js';
import { counted, percent } from '../figures.js';
import { type AnswerProps, BriefAnswer, coloursOf, Key, type LabelProps, Verdict } from './drawing.js';

/** With more boxes than this, their figures would hide them. */
const MOST_CAPTIONS = 40;
const GRID = 128;
/** As shares of the drawing's longer side. */
const SIZES = { margin: 0.04, caption: 0.021 };

/** The label's boxes or outline over every worker's. */
export function Shapes({ record, votes, content = {}, focus, media }: LabelProps): VNode {
  const [isZoomed, setZoomed] = useState(false);
  const { boxes = [], polygons = [], doubtfulPolygons = [], label, confidence } = record;
  const drawn = votes.flatMap(({ given, ...vote }) => (given ? { ...vote, given } : []));
  const colours = coloursOf(
    [record, ...drawn.map(({ given }) => given)].flatMap((answer) => answer.boxes ?? []),
  );
  const hasClasses = colours.size > 1 || (colours.size === 1 && !colours.has(NO_CLASS));
  const { width, height } = media?.state === 'picture' ? media : content;
  const picture = width && height ? { x: 0, y: 0, width, height } : undefined;
  const rings = [record, ...drawn.map(({ given }) => given)].flatMap(ringsOf);
  const own = [...ringsOf(record), ...doubtfulPolygons];
  // A picture's own size is only a guess at the units of the drawings, so those outside it stay in view.
  const held =
    picture && content.width ? [ringOf(picture)] : [...rings, ...(picture ? [ringOf(picture)] : [])];
  const whole = held.length > 0 ? boundsOf(held) : { x: 0, y: 0, width: 4, height: 1 };
  const shown = isZoomed && own.length > 0 ? boundsOf(own) : whole;
  const { frame, side } = frameOf(shown);
  // Browsers draw no text at a font size as small as that of a picture whose side is 1.
  const caption = (text: string, { x, y, width, height }: Box, isBelow = false): VNode => {
    // At the right of the drawing it runs leftwards, so as not to be cut off.
    const isRight = x > shown.x + 0.8 * shown.width;
    const place = `translate(${isRight ? x + width : x} ${isBelow ? y + height : y})`;
    return (
      <text
        transform={`${place} scale(${(side * SIZES.caption) / 10})`}
        y={isBelow ? 11 : -3}
        text-anchor={isRight ? 'end' : 'start'}
      >
        {text}
      </text>
    );
  };
  const layer = ({ worker, weight, given }: (typeof drawn)[number]): VNode => (
    <g class={worker === focus ? 'vote focus' : weight === 0 ? 'vote muted' : 'vote'}>
      <title>{worker}</title>
      {[...byClass(given)].map(([name, some]) => (
        <path d={pathOf(some)} style={{ '--tone': colours.size > 1 ? colours.get(name) : undefined }} />
      ))}
      {worker === focus &&
        hasClasses &&
        given.boxes!.length <= MOST_CAPTIONS &&
        given.boxes!.map((box) => caption(box.label, box, true))}
    </g>
  );
  return (
    <>
      <div class="beside">
        <Verdict confidence={confidence}>
          <bdi>{label}</bdi>
        </Verdict>
        {own.length > 0 && (
          <button onClick={() => setZoomed(!isZoomed)}>{isZoomed ? 'Show all' : 'Zoom to the label'}</button>
        )}
      </div>
      <svg
        class={focus === undefined ? 'shapes' : 'shapes singled'}
        style={{ '--faint': Math.max(0.25, Math.min(0.75, 2 / Math.sqrt(drawn.length))) }}
        viewBox={frame}
        role="img"
        aria-label={`The label, ${label}, over ${counted(drawn.length, 'vote')}`}
      >
        {picture && <rect class="picture" {...picture} />}
        {media?.state === 'picture' && <image href={media.url} {...picture} preserveAspectRatio="none" />}
        {drawn.filter(({ worker }) => worker !== focus).map(layer)}
        <path class="doubt" d={pathOf(doubtfulPolygons)} />
        {polygons.length > 0 && <path class="label" d={pathOf(polygons)} />}
        {boxes.map((box) => (
          <g style={{ '--tone': colours.get(box.label) }}>
            <title>{`${box.label}, ${percent(box.confidence)}`}</title>
            <path class="label" d={pathOf([ringOf(box)])} />
            {boxes.length <= MOST_CAPTIONS &&
              caption(`${hasClasses ? box.label : ''} ${percent(box.confidence)}`, box)}
          </g>
        ))}
        {drawn.filter(({ worker }) => worker === focus).map(layer)}
      </svg>
      <Key
        classes={hasClasses ? colours : undefined}
        marks={[
          ['outline', 'The label'],
          ['wash amber', doubtfulPolygons.length > 0 && 'In doubt'],
          ['line', 'A vote'],
          ['line dashed', drawn.some(({ weight }) => weight === 0) && 'A vote that is not counted'],
          ['line focus', focus !== undefined && focus],
        ]}
      />
      <p class="footnote">
        {picture
          ? `The picture is ${amount(picture.width, 0)} by ${amount(picture.height, 0)}.`
          : 'The task gives no size, so this is only the part that was drawn on.'}
      </p>
    </>
  );
}

/** How much of what a vote or the label covers is covered by both. */
export function Overlap(props: AnswerProps): VNode {
  const [label, given] = [props.record.polygons ?? [], props.vote.given?.polygons ?? []];
  const overlap = useMemo(
    () => label.length > 0 && given.length > 0 && overlapOf(label, given),
    [label, given],
  );
  return overlap === false ? <BriefAnswer {...props} /> : <>{percent(overlap)} overlap</>;
}

/** Intersection over union, on a grid: the browser fills one mask in red, and adds the other in green. */
function overlapOf(one: Polygon[], other: Polygon[]): number {
  const { x, y, width, height } = boundsOf([...one, ...other]);
  const pen = new OffscreenCanvas(GRID, GRID).getContext('2d', { willReadFrequently: true })!;
  pen.fillRect(0, 0, GRID, GRID);
  pen.scale(GRID / width, GRID / height);
  pen.translate(-x, -y);
  pen.globalCompositeOperation = 'lighter';
  for (const [rings, colour] of [
    [one, '#f00'],
    [other, '#0f0'],
  ] as const) {
    pen.fillStyle = colour;
    pen.fill(new Path2D(pathOf(rings)), 'evenodd');
  }
  const { data } = pen.getImageData(0, 0, GRID, GRID);
  let [both, either] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    both += Math.min(data[at], data[at + 1]);
    either += Math.max(data[at], data[at + 1]);
  }
  return both / (either || 1);
}

export function frameOf({ x, y, width, height }: Bounds): { frame: string; side: number } {
  const side = Math.max(width, height) || 1;
  const margin = side * SIZES.margin;
  return { frame: [x - margin, y - margin, width + 2 * margin, height + 2 * margin].join(' '), side };
}

export function ringOf({ x, y, width, height }: Bounds): Polygon {
  return [x, y, x + width, y, x + width, y + height, x, y + height];
}

export function ringsOf({ boxes, polygons = [] }: AnswerFields): Polygon[] {
  return boxes?.map(ringOf) ?? polygons;
}

/** One path for each class keeps a crowded picture to a few elements a worker. */
function byClass({ boxes, polygons = [] }: AnswerFields): Map<string, Polygon[]> {
  if (!boxes) return new Map([[NO_CLASS, polygons]]);
  const rings = new Map(boxes.map(({ label }): [string, Polygon[]] => [label, []]));
  for (const box of boxes) rings.get(box.label)!.push(ringOf(box));
  return rings;
}

export function pathOf(rings: Polygon[]): string {
  return rings.map((ring) => `M${ring.join(' ')}Z`).join('');
}
