// The fuzzer's targets, on seeded damage to their seeds. `npm run bench -- fuzz` searches by coverage.
import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import * as batches from './batches.js';
import * as codecs from './codecs.js';
import * as csv from './csv.js';
import * as messages from './messages.js';

const TARGETS = { batches, codecs, messages, csv };

test.each(Object.entries(TARGETS))('%s hold their promise on damaged input', async (_, { seeds, fuzz }) => {
  const random = new Random(1);
  for (const seed of seeds()) {
    for (let run = 0; run < 100; run++) {
      const bytes = Buffer.from(seed);
      for (let edits = run % 4; edits > 0; edits--) bytes[random.below(bytes.length)] = random.below(256);
      await expect((async () => fuzz(bytes))(), bytes.toString('hex')).resolves.toBeUndefined();
    }
  }
});
