import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { LIMITS } from '../../src/messages/limits.js';
import { VERSION } from '../../src/service/version.js';
import { surfaceFacts } from './facts.js';
import { pin } from './pin.js';

const folder = join(root, 'test/surface/released');
const LIMIT = /^limit (\w+) is at least ([\de+]+)$/;

test('all that a release offered is still there, with the same meaning', async () => {
  const facts = await surfaceFacts();
  const limits = Object.entries(LIMITS).map(([name, most]) => `limit ${name} is at least ${most}`);
  pin(join(folder, `${VERSION}.txt`), `${[...facts, ...limits].join('\n')}\n`);

  const holds = (fact: string): boolean => {
    const [, limit, least] = LIMIT.exec(fact) ?? [];
    return limit ? LIMITS[limit] >= Number(least) : facts.includes(fact);
  };
  const released = readdirSync(folder).flatMap((file) =>
    readFileSync(join(folder, file), 'utf8').trimEnd().split('\n'),
  );
  expect(released).toContain('export Aggregator is a value');
  expect(released.filter((fact) => !holds(fact))).toEqual([]);
});
