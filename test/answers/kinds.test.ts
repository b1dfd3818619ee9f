import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ANSWER_NAMES } from '../../src/messages/answers.js';

test.each(ANSWER_NAMES)('the contract suite runs on %s', (name) => {
  expect(existsSync(new URL(`${name}.contract.test.ts`, import.meta.url))).toBe(true);
});
