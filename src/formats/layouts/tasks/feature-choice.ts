// Which of a table's other columns are features. One that held the truth would make every label look right.
import { quote } from '../../../messages/wording.js';
import { decimalOf, isUnclear } from '../decimals.js';
import { bareName } from '../column-names.js';
import { wordsOf } from '../hints.js';
import { featureIn, isGap, itemsIn, type Mark } from './numbers.js';

export interface FeatureColumn {
  name: string;
  /** Set if each cell is a whole vector, of this many numbers. */
  length?: number;
}

export interface Choice {
  features: FeatureColumn[];
  decimal: Mark;
  /** The columns that have had a value, and those that have had none. */
  filled: Set<string>;
  empty: string[];
  /** Those that are neither empty nor numbers. */
  others: string[];
  /** Numbers that say nothing of a task. */
  ids: string[];
  warnings: string[];
}

const VECTOR = /(^| )(features|embeddings?|vectors?|emb|embs|vec)$|^(feature|x)$/;
const ID =
  /(^| )(id|uid|uuid|guid|qid)$|^(index|idx|unnamed \d+|(index )?level \d+|row (number|num|no|index))$/;
const MAYBE_ID = /^(row|no|nr|key|number|x|v 1)$|(^| )(index|idx)$/;
const ANSWER =
  /(^| )(labels?|truth|groundtruth|gold|gt|answer|target|class|prediction|predicted|pred|majority|consensus)( (id|idx|index|num|code|int|encoded))?$|^(y (true|gold|train|test)|true y|(label|gold) [a-z]+|(label|class|target) \d+)$/;
const MAYBE_ANSWER =
  /^(y|category|outcome|output|result|response|rating|score|grade|sentiment|value|tag|verdict|decision|vote|correct|split|fold)$/;
const MOST_CLASSES = 20;
/** So many numbered columns are a vector, beside which one of a few whole numbers is likely to be something else. */
const LONG_RUN = 8;

/** `sample` has, by column, its first cells that are not gaps. */
export function chooseFeatures(sample: Map<string, unknown[]>, given: Mark): Choice {
  const filled = new Set([...sample].flatMap(([name, cells]) => (cells.length > 0 ? [name] : [])));
  const choice: Choice = {
    features: [],
    decimal: given,
    filled,
    empty: [],
    others: [],
    ids: [],
    warnings: [],
  };
  const numeric = new Set([...sample].flatMap(([name, cells]) => (isMostlyNumbers(cells) ? [name] : [])));
  const stems = new Set([...numeric].map(stemOf));
  for (const [name, cells] of sample) {
    const length = vectorLength(name, cells);
    const stem = stemOf(name);
    // `f7` among `f0` to `f9` keeps its place, whatever it holds.
    const isSibling = stem !== undefined && stems.has(stem) && !ID.test(wordsOf(name));
    if (length !== undefined) choice.features.push({ name, length });
    else if (numeric.has(name)) sortNumeric(name, sample, choice);
    else if (isSibling && (cells.length === 0 || cells.some(isNumber))) choice.features.push({ name });
    else choice[cells.length === 0 ? 'empty' : 'others'].push(name);
  }
  choice.decimal ??= decimalIn(
    choice.features.filter(({ length }) => !length).map(({ name }) => sample.get(name)!),
  );
  choice.warnings.push(...strangers(choice.features, sample));
  return choice;
}

/** The features in few words: a numbered run is `"f0" to "f383"`. */
export function featureNames(features: FeatureColumn[]): string[] {
  return runsOf(features).map((run) =>
    run.length > 2
      ? `${quote(run[0].name)} to ${quote(run[run.length - 1].name)}`
      : run.map(({ name }) => quote(name)).join(', '),
  );
}

export function isNumber(cell: unknown): boolean {
  return typeof featureIn(cell, undefined) === 'number' || isUnclear(cell);
}

function isMostlyNumbers(cells: unknown[]): boolean {
  let numbers = 0;
  for (const cell of cells) if (isNumber(cell)) numbers++;
  return 2 * numbers > cells.length;
}

export function holdsFeatures(name: string): boolean {
  return VECTOR.test(wordsOf(name));
}

/** Under another name, such as its model's. A short list may be a box, and whole numbers the ids of tokens. */
function isEmbedding(name: string, cell: unknown): boolean {
  if (!Array.isArray(cell) && !(typeof cell === 'string' && cell.startsWith('['))) return false;
  const items = [...itemsIn(cell)];
  return (
    items.length >= LONG_RUN &&
    !areWhole(items) &&
    !ANSWER.test(wordsOf(name)) &&
    !/prob|logit|score|poly/i.test(name)
  );
}

/** The commonest, so that the odd row is the one that an error names. */
export function vectorLength(name: string, cells: unknown[]): number | undefined {
  if (!holdsFeatures(name) && !isEmbedding(name, cells[0])) return undefined;
  const vectors = cells
    .slice(0, 50)
    .map(itemsIn)
    .filter(({ length }) => length > 0);
  // `features` with the cell `0,1` has two, but `x` has one with a decimal comma.
  const isPlain = /^(x|feature)$/.test(bareName(name)) && isMostlyNumbers(cells);
  if (isPlain || !vectors.some((items) => isMostlyNumbers(items.filter((item) => !isGap(item)))))
    return undefined;
  const lengths = vectors.map(({ length }) => length);
  const count = (length: number): number => lengths.filter((other) => other === length).length;
  return lengths.reduce((best, length) => (count(length) > count(best) ? length : best));
}

function sortNumeric(name: string, sample: Map<string, unknown[]>, choice: Choice): void {
  const [words, cells] = [wordsOf(name), sample.get(name)!];
  const x = sample.get('x') ?? sample.get('X');
  const isCoordinate = words === 'y' && x !== undefined && (!areWhole(cells) || areWhole(x));
  const mayBeAnswer = MAYBE_ANSWER.test(words) && !isCoordinate;
  if (ANSWER.test(words) || (mayBeAnswer && areClasses(cells))) {
    choice.warnings.push(`${quote(name)} may hold the answer, and so is no feature; if it is one, rename it`);
    return;
  }
  const countsRows = cells.length > 2 && cells.every((cell, row) => Number(cell) === Number(cells[0]) + row);
  // R calls its row names `X`, which is also a coordinate.
  const isIndex = MAYBE_ID.test(words) && countsRows && name !== 'x';
  if (ID.test(words) || isIndex) return void choice.ids.push(name);
  choice.features.push({ name });
  if (mayBeAnswer) choice.warnings.push(doubted(name, 'holds the answer'));
  else if (countsRows && cells.length > MOST_CLASSES)
    choice.warnings.push(doubted(name, 'only numbers the rows'));
}

function strangers(features: FeatureColumn[], sample: Map<string, unknown[]>): string[] {
  const runs = runsOf(features);
  if (!runs.some((run) => (run[0].length ?? run.length) >= LONG_RUN)) return [];
  const lone = runs.flatMap((run) => (run.length === 1 && !run[0].length ? [run[0].name] : []));
  return lone
    .filter((name) => areClasses(sample.get(name)!))
    .map((name) => doubted(name, 'holds the answer'));
}

function doubted(name: string, doubt: string): string {
  return `${quote(name)} is read as a feature; if it ${doubt}, pass --ignore-column ${quote(name)}`;
}

function areWhole(cells: unknown[]): boolean {
  return cells.every((cell) => Number.isInteger(featureIn(cell, undefined)));
}

function areClasses(cells: unknown[]): boolean {
  return cells.length > 0 && new Set(cells).size <= MOST_CLASSES && areWhole(cells);
}

/** One mark for the whole table, since a cell such as `1,250` does not show its own. */
function decimalIn(columns: unknown[][]): Mark {
  const having = (mark: string): string[] =>
    columns.flatMap((cells) =>
      cells.filter((cell): cell is string => typeof cell === 'string' && cell.includes(mark)).slice(0, 50),
    );
  return decimalOf([...having(','), ...having('.')]);
}

function stemOf(name: string): string | undefined {
  return /^(\D*)\d+\W?$/.exec(name)?.[1];
}

function runsOf(features: FeatureColumn[]): FeatureColumn[][] {
  const runs: FeatureColumn[][] = [];
  for (const [at, feature] of features.entries()) {
    const stem = stemOf(feature.name);
    if (at > 0 && stem !== undefined && stem === stemOf(features[at - 1].name))
      runs[runs.length - 1].push(feature);
    else runs.push([feature]);
  }
  return runs;
}
