import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { listCell, listOfCell, textCell, textOfCell } from '../../src/formats/csv.js';
import { answerWriter } from '../../src/formats/results/cells.js';
import { KIND_TABLES } from '../../src/formats/results/kind-tables.js';

const textOf = (letters: string, minLength = 0) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength: 6 });

describe('the cells of an answer', () => {
  test('a text is no formula, and reads back as it was', () => {
    const holds = (text: string) => {
      const [, cell] = Papa.parse<string[]>(`t,${textCell(text)}\n`, { delimiter: ',', newline: '\n' })
        .data[0];
      expect(textOfCell(cell)).toBe(text);
      if (/^\s*[=+@-]/.test(cell)) expect(cell).toMatch(/^[-+1 |]+$/);
    };
    fc.assert(fc.property(textOf('\'=-+@ 1a",|\n\t'), holds), { seed: 1, numRuns: 3000 });
    expect(["'tis", '- yes', '-3 4 5'].map(textCell)).toEqual(["'tis", "'- yes", '-3 4 5']);
  });

  test('a list reads back, whatever its names hold', () => {
    const holds = (names: string[]) => void expect(listOfCell(listCell(names))).toEqual(names);
    fc.assert(fc.property(fc.array(textOf('a|\\', 1), { maxLength: 3 }), holds), { seed: 1, numRuns: 1000 });
  });

  const box = { x: -1, y: 2, width: 3, height: 4.5, label: 'cat' };
  test.each([
    ['number', { value: 1e-9 }, ['value', '1e-9']],
    ['number', { low: -1, high: 2 }, ['value,low,high', ',-1,2']],
    ['labels', { labels: ['a', 'b'] }, ['labels', 'a|b']],
    ['pair', { left: 'a', right: 'b', winner: 'tie' }, ['left,right,winner', 'a,b,tie']],
    ['spans', { tags: ['B-X', 'O'] }, ['tags', 'B-X O']],
    ['spans', { tags: ['B-X Y'] }, ['tags', '"[""B-X Y""]"']],
    ['spans', { spans: [] }, ['spans', '[]']],
    ['boxes', { boxes: [box, box] }, ['x,y,width,height,label', '-1,2,3,4.5,cat', '-1,2,3,4.5,cat']],
    ['boxes', { boxes: [] }, ['x,y,width,height,label', ',,,,']],
    [
      'mask',
      {
        polygons: [
          [-1, 0, 4, 0, 4, 4],
          [1, 1, 2, 1, 2, 2],
        ],
      },
      ['polygon', '-1 0 4 0 4 4|1 1 2 1 2 2'],
    ],
  ])('%s: %j', (kind, answer, lines) => {
    const columns = KIND_TABLES[kind].answerColumns([answer]);
    expect([columns.join(), ...answerWriter(columns)(answer)]).toEqual(lines);
  });
});
