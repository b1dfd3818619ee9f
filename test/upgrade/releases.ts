import { dirname, join } from 'node:path';
import { builtCommit } from '../../benchmarks/support/release.js';
import { root } from '../../scripts/workspace.js';
import { run } from '../support/processes.js';

/** A line for each release, with the format of the engine's state that it writes. */
export const RELEASES = [{ version: '0.1.0', commit: '4f8f4b0', format: 1 }];

export interface Build {
  /** The folder that has its docs/, config/ and dist/. */
  home: string;
  /** The script of its command. */
  main: string;
}

export async function buildOf(commit: string): Promise<Build> {
  const dist = await builtCommit(commit);
  return { home: dirname(dist), main: join(dist, 'cli/main.js') };
}

/** A vitest global set-up, so that no test's deadline has to cover an install. */
export async function setup(): Promise<void> {
  for (const { version, commit } of RELEASES) {
    const { code } = await run('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: root });
    if (code !== 0) {
      throw new Error(
        `Release ${version} is commit ${commit}, which this clone lacks. Run \`git fetch --unshallow\`.`,
      );
    }
    await builtCommit(commit);
  }
}
