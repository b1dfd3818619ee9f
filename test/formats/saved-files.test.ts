import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/messages/errors.js';
import { fixture, read, readFiles, saved } from './read.js';

const ROWS = [
  ['1001', 'Zoë', 'café'],
  ['1001', 'Lee, Ann', 'thé'],
  ['t2', 'Zoë', '-1'],
  ['t2', 'Lee, Ann', '0'],
];
const SAID = ROWS.map((row) => row.join('|'));
const HEADER = ['task', 'worker', 'label'];
const OBJECTS = ROWS.map(([task, worker, label]) => ({ task, worker, label }));
const table = (rows, options = {}) => `${Papa.unparse(rows, { newline: '\n', ...options })}\n`;
const CLEAN = table([HEADER, ...ROWS]);
const withSeparator = (delimiter) => table([HEADER, ...ROWS], { delimiter });
const lines = (objects) => objects.map((object) => `${JSON.stringify(object)}\n`).join('');

describe('a file gives the same votes', () => {
  test.each(
    Object.entries({
      'as it is': CLEAN,
      'with tabs': withSeparator('\t'),
      'with semicolons': withSeparator(';'),
      'with bars': withSeparator('|'),
      'with a sep= line': `sep=^\n${withSeparator('^')}`,
      'with every cell quoted': table([HEADER, ...ROWS], { quotes: true }),
      'with a byte-order mark': `\ufeff${CLEAN}`,
      'in UTF-16': iconv.encode(withSeparator('\t'), 'utf-16le', { addBOM: true }),
      'in big-endian UTF-16 with no mark': iconv.encode(CLEAN, 'utf-16be'),
      'in Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      'with decomposed accents': CLEAN.normalize('NFD'),
      'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
      'with CR': CLEAN.replaceAll('\n', '\r'),
      'with no last line ending': CLEAN.trimEnd(),
      'with padding': CLEAN.replace(/,(?! )/g, ', ').replaceAll('\n', ' \u00a0\n'),
      'with empty rows': `\n${CLEAN.replaceAll('\n', '\n,,\n\n')}`,
      'with empty columns': CLEAN.replaceAll('\n', ',,\n'),
      'with a title': `Batch 7,,\nExported in May\n\n${CLEAN}`,
      'with the header repeated': table([HEADER, ...ROWS.slice(0, 2), HEADER, ...ROWS.slice(2)]),
      'with other usual names': table([['Item ID', 'ANNOTATOR', 'Answer'], ...ROWS]),
      'with an index, in another order': table(
        [HEADER, ...ROWS].map((row, at) => [at === 0 ? '' : at, ...row.toReversed()]),
      ),
      gzipped: gzipSync(CLEAN),
      'as a workbook': readFileSync(fixture('votes.xlsx')),
      'as JSON Lines': lines(OBJECTS),
      'as JSON Lines with numbers': lines(OBJECTS).replace(/"(-?\d+)"/g, '$1'),
      'as JSON Lines from Python': lines(OBJECTS).replaceAll('}', ', "confidence": NaN}'),
      'as gzipped JSON Lines with CRLF': gzipSync(lines(OBJECTS).replaceAll('\n', '\r\n')),
      'as a JSON list': JSON.stringify(OBJECTS),
      'as an indented JSON list in UTF-16': iconv.encode(JSON.stringify(OBJECTS, null, 2), 'utf-16'),
      'as a list under a key': JSON.stringify({ count: 4, data: OBJECTS }, null, 2),
      'as tasks that hold their votes': lines(
        ['1001', 't2'].map((id) => ({
          id,
          votes: ROWS.filter(([task]) => task === id).map(([, user, answer], at) => ({
            id: at,
            user,
            answer,
          })),
        })),
      ),
      'as a list under a key, beside the id of the job': JSON.stringify({
        id: 'job',
        rows: ROWS.map(([id, worker, label]) => ({ id, worker, label })),
      }),
      'as a chunk': JSON.stringify({ votes: OBJECTS }, null, 2),
      'as a chunk on each line': lines(OBJECTS.map((vote) => ({ votes: [vote] }))),
    }),
  )('%s', async (_, content) => {
    expect((await read(content)).said).toEqual(SAID);
  });

  test.each([
    [table(ROWS), { header: false }],
    [table([['a', 'b', 'c'], ...ROWS]), { taskColumn: 'A', workerColumn: '2', labelColumn: 'c' }],
    [withSeparator('~'), { separator: '~' }],
    [iconv.encode(CLEAN, 'macintosh'), { encoding: 'macintosh' }],
  ])('with the flag that it needs (%#)', async (content, options) => {
    expect((await read(content, options)).said).toEqual(SAID);
  });

  test('whatever its cells hold, and wherever a block of the file ends', async () => {
    const cell = fc
      .string({ unit: fc.constantFrom(...'ab ,;\t"\n€😀'), maxLength: 6 })
      .map((text) => `x${text}y`);
    const dialect = fc.record({ delimiter: fc.constantFrom(',', ';', '\t'), quotes: fc.boolean() });
    const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(rows, dialect, fc.nat(120), async (rows, dialect, short) => {
      // The filler brings the rows up to the end of the first 64 KiB.
      const filler = ['t', 'w', 'l', 'x'.repeat(65_500 - short)];
      const text = table([[...HEADER, 'note'], filler, ...rows], { ...dialect, newline: '\r\n' });
      expect((await read(text)).said.slice(1)).toEqual(rows.map((row) => row.join('|')));
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('an error names the cause, the line and the flag', () => {
  test.each([
    ['a,b,c\n1,2,3\n1,4,5\n', /line 1: found no task or worker or label.*--task-column/],
    ['task,worker,answer,response\nt,w,a,b\n', /line 1: "answer", "response".*\n +--label-column answer/],
    ['task,worker,label\nt,w,a\nt,v,"b\nu,w,c\n', /line 3: a quoted cell is never closed.*--no-quotes/],
    [iconv.encode('task,worker,label\nt,w,кошка\n', 'windows-1251'), /line 2: this is not UTF-8.*--encoding/],
    ['[{"task": "t", "worker": "w", "label": "a"},\n{"task": ', /line 2: the JSON is cut short/],
    ['{\n "votes": [\n  {"task": "t",}\n ]\n}', /, line 3: not valid JSON/],
    [gzipSync(CLEAN).subarray(0, 40), /gzip data is cut short/],
    [readFileSync(fixture('votes.xlsx')).subarray(0, 900), /not a readable \.xlsx/],
    [Buffer.from('PAR1....'), /not a readable Parquet file/],
    ['task,worker,label\n', /holds no votes/],
    ['', /the file is empty/],
  ])('%#', async (content, message) => {
    const error = await read(content).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test('of a sheet that is not there', async () => {
    await expect(readFiles({ votes: [fixture('votes.xlsx')] }, { sheet: 'x' })).rejects.toThrow(
      /--sheet takes one of "Read me", "Votes", "Gold"/,
    );
  });
});

describe('nothing is dropped silently', () => {
  const MESSY = 'Batch 7\ntask,worker,label\n"t\n1",a,Cat\nt1,b,\nt1,c,cat\nt2,a,dog,too\nt2,b,NA\n';

  test('the summary counts what was skipped, by reason and line', async () => {
    const { said, summary } = await read(MESSY);
    expect(said).toEqual(['t\n1|a|Cat', 't1|c|cat', 't2|b|NA']);
    expect(summary).toContain('read 3 votes');
    expect(summary).toContain('skipped 1: above the header (line 1)');
    expect(summary).toContain('skipped 1: label is missing (line 5)');
    expect(summary).toMatch(/skipped 1: more cells than the header.*\(line 7\)/);
    expect(summary).toContain('"Cat", "cat" differ only in case');
    expect(summary).toMatch(/"NA" was read as a class.*--missing/);
  });

  test('--strict stops at the first bad row', async () => {
    await expect(read(MESSY, { strict: true })).rejects.toThrow('line 5: label is missing');
  });

  test('a broken line of JSON Lines spoils no other', async () => {
    const { said, summary } = await read(
      `${lines(OBJECTS.slice(0, 2))}{"task": \n${lines(OBJECTS.slice(2))}`,
    );
    expect(said).toEqual(SAID);
    expect(summary).toMatch(/skipped 1: not valid JSON.*\(line 3\)/);
  });

  test('a bad vote of a chunk is named by its index', async () => {
    const { summary } = await read(JSON.stringify({ votes: [...OBJECTS, { task: 't' }] }, null, 2));
    expect(summary).toContain('worker is missing (line 1 at votes[4])');
  });

  test('an id that only numbers the rows is not the task', async () => {
    const { said, summary } = await read('id,text,worker,label\n1,Hello,a,x\n2,Hello,b,x\n');
    expect(said).toEqual(['Hello|a|x', 'Hello|b|x']);
    expect(summary).toContain('read as if with --task-column text');
  });

  test('1.0 is the class 1 only if that is declared', async () => {
    const text = 'task,worker,label\nt,a,1.0\nt,b,1\n';
    expect((await read(text)).summary).toContain('"1.0", "1" differ only');
    expect((await read(text, { classes: ['0', '1'] })).said).toEqual(['t|a|1', 't|b|1']);
    expect((await read(text, { classes: ['1', '1.0'] })).said).toEqual(['t|a|1.0', 't|b|1']);
  });

  test('a code page that was guessed is said', async () => {
    expect((await read(iconv.encode(CLEAN, 'windows-1252'))).summary).toMatch(/line 2.*windows-1252/);
  });
});

test('a damaged file of any kind is read or refused, and never crashes', async () => {
  const names = ['toloka.tsv', 'zooniverse.csv', 'label-studio.json', 'sagemaker.json', 'votes.xlsx'];
  const originals = [CLEAN, lines(OBJECTS), gzipSync(CLEAN), ...names.map((n) => readFileSync(fixture(n)))];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const property = fc.asyncProperty(
    fc.nat(originals.length - 1),
    edits,
    fc.option(fc.nat(), { freq: 2 }),
    async (which, edits, cut) => {
      const bytes = Buffer.from(originals[which]);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      const path = saved(bytes.subarray(0, cut === null ? undefined : cut % bytes.length));
      await readFiles({ votes: [path] }).catch((error) => expect(error).toBeInstanceOf(InputError));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
