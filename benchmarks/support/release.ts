import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { exclusively, root } from '../../scripts/workspace.js';
import { cacheFolder } from '../../test/support/needs.js';
import { output } from '../../test/support/processes.js';
import { progress } from './report.js';

/** What speed is measured against. */
export const RELEASE = { version: '0.1.0', commit: '4f8f4b0' };

export function builtRelease(): Promise<string> {
  return builtCommit(RELEASE.commit);
}

/** Builds a commit from git, with the packages of its own lock file, unless that is done. Gives its dist/. */
export async function builtCommit(revision: string): Promise<string> {
  // By its hash, or a branch's build would outlive the branch's next commit.
  const commit = (
    await output('git', ['rev-parse', '--verify', `${revision}^{commit}`], { cwd: root })
  ).slice(0, 7);
  const cwd = resolve(cacheFolder, `release-${commit}`);
  const done = join(cwd, 'built');
  const build = async (): Promise<void> => {
    if (existsSync(done)) return;
    progress(`building ${commit}`);
    rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd, { recursive: true });
    await output('git', ['archive', '--output', join(cwd, 'source.tar'), commit], { cwd: root });
    await output('tar', ['-xf', 'source.tar'], { cwd });
    // The default model does not use tfjs-node, whose install script is a download.
    await output('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--prefer-offline'], {
      cwd,
    });
    await output(process.execPath, ['scripts/build.js'], { cwd });
    writeFileSync(done, '');
  };
  await exclusively('release', build, cacheFolder);
  return join(cwd, 'dist');
}
