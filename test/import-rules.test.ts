import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { root } from '../scripts/workspace.js';

const linter = new ESLint({
  cwd: root,
  overrideConfig: tseslint.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId.includes('imports'),
});

test.each([
  ['store/new.ts', "import '../messages/store.js';", []],
  ['store/new.ts', "import '../formats/json.js';", ['imports/one-way']],
  ['embedded/new.ts', "await import('../kafka/settings.js');", ['imports/one-way']],
  ['formats/new.ts', "export * from '../index.js';", ['imports/one-way']],
  ['unplaced/new.ts', '', ['imports/one-way']],
  ['store/lock.ts', "import type { DiskStore } from './disk-store.js';", ['imports/no-cycle']],
  ['server/new.ts', "import 'kafkajs';", ['no-restricted-imports']],
  ['engine/new.ts', "import 'node:fs';", ['no-restricted-imports']],
])('the linter on %s with %j', async (file, code, broken) => {
  const [{ messages }] = await linter.lintText(code, { filePath: join(root, 'src', file) });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(broken);
});
