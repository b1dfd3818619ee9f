import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { MESSAGE_TYPES } from '../../src/formats/schemas.js';
import { VERSION } from '../../src/service/version.js';
import { output } from '../support/processes.js';
import { RELEASES } from './releases.js';

const git = async (...args: string[]): Promise<string[]> =>
  (await output('git', args, { cwd: root })).split('\n').filter(Boolean);

const hashesNow = (paths: string[]) => git('hash-object', '--no-filters', ...paths);
const hashesAt = (commit: string, paths: string[]) =>
  git('rev-parse', ...paths.map((path) => `${commit}:${path}`));

test('every earlier version that is pinned is among the releases', () => {
  const earlier = readdirSync(join(root, 'config/released')).filter((version) => version !== VERSION);
  expect(RELEASES.map(({ version }) => version)).toEqual(expect.arrayContaining(earlier));
});

describe.each(RELEASES)('what is pinned for $version', ({ version, commit }) => {
  test.each([
    `test/surface/released/${version}.txt`,
    `config/released/${version}`,
    `test/state/fixtures/${version}`,
  ])('in %s is byte for byte what its commit has', async (place) => {
    const files = await git('ls-tree', '-r', '--name-only', commit, place);
    expect(files).not.toEqual([]);
    expect(await git('ls-files', '--cached', '--others', place)).toEqual(files);
    expect(await hashesNow(files)).toEqual(await hashesAt(commit, files));
  });

  test('has the schemas that it wrote with', async () => {
    const schemasIn = (folder: string) => MESSAGE_TYPES.map((type) => `${folder}/${type}.avsc`);
    expect(await hashesNow(schemasIn(`config/released/${version}`))).toEqual(
      await hashesAt(commit, schemasIn('config')),
    );
  });
});
