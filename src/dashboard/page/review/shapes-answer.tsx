import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { boundsOf } from '../../../formats/exports/pictures.js';
import { NO_CLASS, type AnswerFields, type Box, type Polygon } from '../../../messages/answers.js';
import { briefOf } from '../../answers/brief.js';
import { coloursOf } from '../drawings/drawing.js';
import { frameOf, pathOf, ringOf, ringsOf, Shapes } from '../drawings/shapes.js';
import { counted } from '../figures.js';
import { Icon } from '../parts/icon.js';
import { Name } from '../parts/names.js';
import { type AskingProps, Panes } from './asking.js';
import { Candidates } from './candidates.js';
import { Canvas, type Picture, type Point } from './canvas.js';
import { ClassPicker } from './class-picker.js';
import { KeyButton } from './keys.js';

export function AskShapes(props: AskingProps): VNode {
  const { answer, content, media, crowd, onAnswer } = props;
  const [start, setStart] = useState<AnswerFields | undefined>(crowd ? undefined : {});
  const [focus, setFocus] = useState<string>();
  const picture = media.state === 'picture' ? media : undefined;
  if (start && picture) {
    const Drawing = answer === 'boxes' ? DrawBoxes : DrawMask;
    const back = crowd && <button onClick={() => setStart(undefined)}>Back to their answers</button>;
    return <Drawing {...props} {...{ start, picture, back }} />;
  }
  if (!crowd) {
    return (
      <Panes content={content} media={media}>
        {media.state !== 'loading' && (
          <p>
            This task cannot be audited here until its picture can be shown. You need it to draw on, and
            choosing among the workers' drawings would not be blind.
          </p>
        )}
      </Panes>
    );
  }
  const answers = [crowd.label!, ...crowd.votes.flatMap(({ given }) => given ?? [])];
  const rings = answers.flatMap(ringsOf);
  const whole = picture && { x: 0, y: 0, width: picture.width, height: picture.height };
  const { frame } = frameOf(
    rings.length > 0 ? boundsOf(rings) : (whole ?? { x: 0, y: 0, width: 4, height: 3 }),
  );
  const draw = (given: AnswerFields): VNode => (
    <svg class="shapes" viewBox={frame} role="img" aria-label={briefOf(given)}>
      {picture && <image href={picture.url} {...whole} preserveAspectRatio="none" />}
      <Drawn {...given} colours={coloursOf(answers.flatMap(({ boxes }) => boxes ?? []))} />
    </svg>
  );
  const drawing = (
    <Shapes {...crowd.detail!} {...{ content, media, focus }} votes={crowd.votes} voters={[]} />
  );
  return (
    <Panes content={content} media={media} without="picture" drawing={drawing}>
      <Candidates
        crowd={crowd}
        draw={draw}
        isGrid
        onTake={onAnswer}
        onLook={setFocus}
        onEdit={picture && setStart}
      />
    </Panes>
  );
}

function Drawn({
  boxes = [],
  polygons = [],
  colours,
}: AnswerFields & { colours?: Map<string, string> }): VNode {
  return (
    <>
      {polygons.length > 0 && <path class="label" d={pathOf(polygons)} />}
      {boxes.map((box) => (
        <path class="label" style={{ '--tone': colours?.get(box.label) }} d={pathOf([ringOf(box)])} />
      ))}
    </>
  );
}

interface DrawingProps extends AskingProps {
  start: AnswerFields;
  picture: Picture;
  back?: VNode;
}

function DrawBoxes({ start, picture, back, onAnswer, ...question }: DrawingProps): VNode {
  const classes = question.classes.length > 0 ? question.classes : [NO_CLASS];
  const [boxes, setBoxes] = useState(start.boxes ?? []);
  const [label, setLabel] = useState(classes[0]);
  const [corner, setCorner] = useState<Point>();
  const colours = coloursOf([...classes, label].map((name) => ({ label: name })).concat(boxes));
  const boxTo = ([x, y]: Point, [fromX, fromY]: Point): Box => ({
    ...{ x: Math.min(x, fromX), y: Math.min(y, fromY) },
    ...{ width: Math.abs(x - fromX), height: Math.abs(y - fromY), label },
  });
  const onPoint = (point: Point): void => {
    const box = corner && boxTo(point, corner);
    setCorner(box ? undefined : point);
    if (box && box.width * box.height > 0) setBoxes([...boxes, box]);
  };
  const drawing = (
    <Canvas picture={picture} onPoint={onPoint} onDragEnd={corner && onPoint}>
      {(cursor) => <Drawn boxes={corner ? [...boxes, boxTo(cursor, corner)] : boxes} colours={colours} />}
    </Canvas>
  );
  return (
    <Panes
      content={question.content}
      media={question.media}
      without="picture"
      drawing={drawing}
      title="Draw the right boxes"
    >
      <p class="quiet">
        Choose a class, then drag from corner to corner. The arrow keys and Space set corners too.
      </p>
      <ClassPicker {...question} classes={classes} chosen={[label]} onPick={setLabel} />
      <ul class="tallies" aria-label="Your boxes">
        {boxes.map((box, at) => (
          <li>
            <Name text={box.label} />{' '}
            <span class="quiet">
              at {Math.round(box.x)}, {Math.round(box.y)}
            </span>
            <button
              class="plain"
              aria-label={`Remove box ${at + 1}`}
              onClick={() => setBoxes(boxes.toSpliced(at, 1))}
            >
              <Icon name="cross" />
            </button>
          </li>
        ))}
      </ul>
      <div class="inline">
        <KeyButton shortcut="Enter" look="primary" onPress={() => onAnswer({ boxes })}>
          {boxes.length > 0
            ? `Save ${boxes.length} ${boxes.length === 1 ? 'box' : 'boxes'}`
            : 'Save: nothing is there'}
        </KeyButton>
        <KeyButton
          shortcut="Backspace"
          onPress={() => (corner ? setCorner(undefined) : setBoxes(boxes.slice(0, -1)))}
        >
          Remove the last
        </KeyButton>
        {back}
      </div>
    </Panes>
  );
}

function DrawMask({ start, picture, back, content, media, onAnswer }: DrawingProps): VNode {
  const [rings, setRings] = useState(start.polygons ?? []);
  const [open, setOpen] = useState<Polygon>([]);
  const isRing = open.length >= 6;
  const polygons = isRing ? [...rings, open] : rings;
  const drawing = (
    <Canvas picture={picture} onPoint={(point) => setOpen([...open, ...point])}>
      {(cursor) => <Drawn polygons={open.length > 0 ? [...rings, [...open, ...cursor]] : rings} />}
    </Canvas>
  );
  return (
    <Panes content={content} media={media} without="picture" drawing={drawing} title="Draw the right outline">
      <p class="quiet">
        Click point by point around the thing. The arrow keys and Space set points too. An outline inside
        another cuts a hole.
      </p>
      <div class="inline">
        <KeyButton
          shortcut="Enter"
          look="primary"
          isOff={open.length > 0 && !isRing}
          onPress={() => onAnswer({ polygons })}
        >
          {polygons.length > 0 ? `Save ${counted(polygons.length, 'outline')}` : 'Save: nothing is there'}
        </KeyButton>
        <KeyButton shortcut="n" isOff={!isRing} onPress={() => (setRings(polygons), setOpen([]))}>
          Begin another
        </KeyButton>
        <KeyButton
          shortcut="Backspace"
          onPress={() => (open.length > 0 ? setOpen(open.slice(0, -2)) : setRings(rings.slice(0, -1)))}
        >
          Remove the last
        </KeyButton>
        {back}
      </div>
    </Panes>
  );
}
