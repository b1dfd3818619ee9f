import type { AnswerComparison } from '../../evaluation/answer-comparison.js';
import { count, inline, paint, textTable } from '../terminal/text-table.js';

const TRUST = {
  confidence: 'confidence',
  right: 'right',
  settled: 'settled',
  settledRight: 'of those, right',
};
const TRUST_KEYS = Object.keys(TRUST) as (keyof typeof TRUST)[];

const COVERAGE = '"Coverage" is how often the 95% interval holds the truth.';
const SCALE = 'It is taken after a fit to the scale of the true scores, and then as if they were log odds.';
const RIGHT = '"Right" is the share of labels that an audit would pass, which "confidence" should match.';

/** What `bila evaluate` prints for a person: a table for each kind of answer, since each has its own measures. */
export function answerTables(comparisons: AnswerComparison[]): string[] {
  const kinds = new Set(comparisons.map(({ answer }) => answer));
  return [...kinds].map((kind) => kindTable(comparisons.filter(({ answer }) => answer === kind)));
}

function kindTable(comparisons: AnswerComparison[]): string {
  const [{ answer, measures }] = comparisons;
  const trust = answer === 'pair' ? (['settled'] as const) : TRUST_KEYS;
  const names = measures.map(({ name }) => name);
  const head = ['data set', 'model', ...names, ...trust.map((key) => TRUST[key]), 'alerts', 'votes/s'];
  const rows = comparisons.flatMap(({ name, scored, results }, place) => {
    const [engine] = results;
    const own = [
      ...trust.map((key) => figure(engine[key])),
      count(Object.values(engine.alerts).reduce((sum, alerts) => sum + alerts)),
      count(Number(engine.votesPerSecond.toPrecision(2))),
    ];
    const headlines = results.map((result) => result.measures[names[0]]);
    const best = measures[0].isHigherBetter ? Math.max(...headlines) : Math.min(...headlines);
    const captions = [inline(name), paint('dim', `${count(scored)} scored`)];
    const block = results.map((result, row) => {
      const [first, ...rest] = names.map((name) => figure(result.measures[name]));
      const headline = headlines[row] === best ? paint('green', first) : first;
      return [captions[row] ?? '', result.model, headline, ...rest, ...(row === 0 ? own : own.map(() => ''))];
    });
    return place > 0 ? [head.map(() => ''), ...block] : block;
  });
  const lower = measures.filter(({ isHigherBetter }) => !isHigherBetter).map(({ name }) => name);
  const legend = [
    `The kind of answer is ${answer}.${lower.length > 0 ? ` Lower is better for ${lower.join(' and ')}.` : ''}`,
    ...(names.includes('coverage') ? [COVERAGE] : []),
    answer === 'pair' ? SCALE : RIGHT,
  ];
  return `${textTable(head, rows, 'll'.padEnd(head.length, 'r'))}\n\n${paint('dim', legend.join('\n'))}\n`;
}

/** An error may be on any scale. */
export function figure(value: number): string {
  const size = Math.abs(value);
  if (Number.isNaN(value)) return '';
  if (size >= 1e9 || (size > 0 && size < 0.001)) return value.toExponential(2);
  if (size >= 1000) return count(value);
  return value.toFixed(size >= 100 ? 1 : size >= 10 ? 2 : 3).replace(/^(-?)0/, '$1');
}
