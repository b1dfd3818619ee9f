// The messages that cost most to refuse, in a process whose heap is too small for a decoder that lost its bounds.
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/messages/limits.js';
import { bilaPath } from '../support/cli.js';
import { output } from '../support/processes.js';

const PROGRAM = `
import { buffer } from 'node:stream/consumers';
import { Decoder } from '${new URL('../formats/decoder.js', pathToFileURL(bilaPath))}';
const [decoder, message] = [new Decoder(), await buffer(process.stdin)];
const reasons = new Set();
for (let round = 0; round < 2; round++) for (const { reason } of (await decoder.chunk(message)).rejected) reasons.add(reason);
console.log(...reasons);`;

const filled = (start, item, end) => start + item.repeat((LIMITS.messageBytes - 100) / item.length) + end;
const junk = Array(LIMITS.chunkItems).fill(0);

test.each([
  ['empty objects', filled('{"mine":[', '{},', '0]}'), 'limit'],
  ['numbers for votes', filled('{"votes":[', '0,', '0]}'), 'limit'],
  ['fields', JSON.stringify(Object.fromEntries([...junk, 0].entries())), 'limit'],
  ['brackets', filled('', '[', ''), 'limit'],
  ['one long id', filled('{"votes":[{"worker":"w","label":"a","task":"', 'x', '"}]}'), 'limit'],
  ['full lists of junk', JSON.stringify({ votes: junk, gold: junk, audits: junk }), 'invalid'],
])('a message of %s is refused within 200 MB', async (_name, input, reason) => {
  const flags = ['--max-old-space-size=200', '--input-type=module', '--eval', PROGRAM];
  expect(await output(process.execPath, flags, { input })).toBe(`${reason}\n`);
});
