import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export type Point = [x: number, y: number];

export interface Picture {
  url: string;
  width: number;
  height: number;
}

/** A pointer that moves fewer pixels than this has clicked, and not dragged. */
const LEAST_DRAG = 5;
/** An arrow key's step as a share of the picture, alone and with Shift. */
const STEPS = { fine: 0.005, coarse: 0.05 };
const ARROWS: Partial<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface CanvasProps {
  picture: Picture;
  onPoint: (point: Point) => void;
  onDragEnd?: (point: Point) => void;
  children: (cursor: Point) => VNode;
}

/** A picture on which a pointer or the keyboard sets points, in the picture's own units. */
export function Canvas({
  picture: { url, width, height },
  onPoint,
  onDragEnd,
  children,
}: CanvasProps): VNode {
  const svg = useRef<SVGSVGElement>(null);
  const pressed = useRef<Point>([0, 0]);
  const [cursor, setCursor] = useState<Point>([width / 2, height / 2]);
  useLayoutEffect(() => svg.current!.focus({ preventScroll: true }), []);
  const within = (value: number, size: number): number =>
    Number(Math.max(0, Math.min(size, value)).toPrecision(5));
  const pointOf = ({ clientX, clientY }: PointerEvent): Point => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.current!.getScreenCTM()!.inverse());
    return [within(x, width), within(y, height)];
  };
  const onPointerDown = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    svg.current!.setPointerCapture(event.pointerId);
    pressed.current = [event.clientX, event.clientY];
    setCursor(pointOf(event));
    onPoint(pointOf(event));
  };
  const onPointerUp = (event: PointerEvent): void => {
    const [x, y] = pressed.current;
    if (Math.hypot(event.clientX - x, event.clientY - y) >= LEAST_DRAG) onDragEnd?.(pointOf(event));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (!arrow && event.key !== ' ') return;
    event.preventDefault();
    if (!arrow) return onPoint(cursor);
    const step = event.shiftKey ? STEPS.coarse : STEPS.fine;
    setCursor(([x, y]) => [
      within(x + arrow[0] * step * width, width),
      within(y + arrow[1] * step * height, height),
    ]);
  };
  return (
    <svg
      ref={svg}
      class="shapes canvas"
      viewBox={`0 0 ${width} ${height}`}
      role="application"
      aria-label="The picture to draw on"
      tabindex={0}
      onPointerMove={(event) => setCursor(pointOf(event))}
      {...{ onPointerDown, onPointerUp, onKeyDown }}
    >
      <image href={url} width={width} height={height} preserveAspectRatio="none" />
      {children(cursor)}
      <path class="cross" d={`M${cursor[0]} 0V${height}M0 ${cursor[1]}H${width}`} />
    </svg>
  );
}
