// The columns of every table that is written, for every kind of answer.
import { Aggregator } from '../../src/engine/aggregator.js';
import { KIND_TABLES } from '../../src/formats/results/kind-tables.js';
import { statementTexts } from '../../src/formats/results/statements.js';
import {
  contradictedLines,
  labelLines,
  softLabelLines,
  toCheckLines,
  workerLines,
} from '../../src/formats/results/lines.js';
import { ANSWER_NAMES } from '../../src/messages/answers.js';
import { simulatedChunks } from '../state/chunks.js';

export function* columnFacts(): Generator<string> {
  const plain = new Aggregator();
  plain.push({ project: 'default', votes: [{ task: 't1', worker: 'w1', label: 'cat' }] });
  yield* placesIn('labels', labelLines(plain, true));
  yield* placesIn('workers', workerLines(plain));
  yield* placesIn('soft labels', softLabelLines(plain));
  yield* placesIn('tasks to check', toCheckLines(plain, 1));
  yield* placesIn('contradicted labels', contradictedLines(plain));
  yield* placesIn('statements', statementTexts('default', {}, [], 'csv'));

  const { before } = simulatedChunks();
  // The project `texts` has learners and reviewers.
  for (const project of [...ANSWER_NAMES.filter((answer) => answer !== 'class'), 'texts']) {
    const engine = new Aggregator({ project });
    const chunks = before.filter((chunk) => chunk.project === project);
    for (const chunk of [...chunks, { project, flush: true }]) engine.push(chunk);
    const name = project === 'texts' ? 'reviewed classes with features' : project;
    const votes = chunks.flatMap(({ votes = [] }) => votes);
    yield* placesIn(`labels of ${name}`, labelLines(engine), engine.classes);
    yield* placesIn(`detailed labels of ${name}`, labelLines(engine, true), engine.classes);
    yield* placesIn(`workers of ${name}`, workerLines(engine));
    yield* placesIn(`tasks to check of ${name}`, toCheckLines(engine, 1));
    yield* placesIn(`answers of ${name}`, [KIND_TABLES[engine.settings.answer].answerColumns(votes).join()]);
  }
}

/** The columns of all `classes` count as one, so that no fact depends on the simulated ones. */
function placesIn(table: string, [header]: Iterable<string>, classes: readonly string[] = []): string[] {
  const general = (column: string): string =>
    column.replace(/(?<=^(crowd_)?p_).*/, (name) => (classes.includes(name) ? '<class>' : name));
  const columns = new Set(header.trim().split(',').map(general));
  return Array.from(columns, (column, at) => `file of ${table} has ${column} at ${at}`);
}
