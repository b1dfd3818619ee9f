// What a task's text or vector adds to its votes, beside cleanlab's CROWDLAB.
import { fresh } from './support/fresh.js';
import { inPairs } from './support/in-pairs.js';
import { chosenParts, progress, Report } from './support/report.js';

const PARTS = ['all', 'two', 'one', 'harm', 'unvoted', 'stopping', 'simulations'] as const;

const chosen = chosenParts([...PARTS]);
const report = new Report('features');
const cases = fresh<typeof import('./cases/features.js')>('cases/features.ts');
const texts = await inPairs(
  PARTS.filter((part) => chosen.has(part)),
  async (part) => (progress(part), cases[part]()),
);
for (const text of texts.flat()) await report.text(text);
await report.finish();
