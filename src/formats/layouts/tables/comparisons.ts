import { whyNotClasses } from '../../doubts/kinds.js';
import { bareName } from '../column-names.js';
import type { Header } from '../header.js';
import type { Reading } from '../reading.js';

const WINNER = /^(winner|preferred|preference|better|chosen)$/;
const SIDES = [
  /^left$|^(model|system|item|option|candidate)(a|1)$/,
  /^right$|^(model|system|item|option|candidate)(b|2)$/,
];

/** Two things a row, and which was better. That is no class, so this layout only says why it refuses the file. */
export function comparisons(header: Header, reading: Reading): undefined {
  const [winner, left, right] = [WINNER, ...SIDES].map((pattern) =>
    header.where((name) => pattern.test(bareName(name))).at(0),
  );
  if (
    winner === undefined ||
    left === undefined ||
    right === undefined ||
    header.given('label') !== undefined
  )
    return;
  const parts = [
    ...header.candidates('task').slice(0, 1),
    left,
    right,
    ...header.where((name) => bareName(name) === 'turn'),
  ];
  const options = {
    taskColumn: parts
      .filter((column) => column >= 0)
      .map((column) => header.names[column])
      .join(','),
    labelColumn: header.names[winner],
  };
  throw reading.report.doubt(
    whyNotClasses(
      'pair',
      `${header.list([winner])} chooses between ${header.list([left])} and ${header.list([right])}`,
    ),
    [{ options, meaning: 'each pair, in each order, is a task whose class is its winner' }],
    { line: reading.line },
  );
}
