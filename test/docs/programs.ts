// The TypeScript examples of a page, compiled and run as a reader would.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { scratchFolder } from '../support/cli.js';
import { output } from '../support/processes.js';
import { blocksOf } from './pages.js';

export interface Program {
  name: string;
  code: string;
}

/** A block that imports nothing is a fragment. */
export function programsOf(page: string): Program[] {
  return blocksOf(page, 'ts')
    .filter(({ code }) => /^import /m.test(code))
    .map(({ code }, at) => ({ name: `${page.match(/\w+/g).join('-')}-${at + 1}`, code }));
}

/** A folder in which `bila-stream` is this build. */
export function applicationFolder(): string {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/bila-stream'));
  return folder;
}

/** They compile together, strictly, against the package as `cwd` finds it. */
export async function compile(programs: Program[], cwd: string): Promise<void> {
  for (const { name, code } of programs) writeFileSync(join(cwd, `${name}.mts`), code);
  const options = '--strict --skipLibCheck --module nodenext --target es2023 --types node --typeRoots';
  const files = programs.map(({ name }) => `${name}.mts`);
  const [compiler, types] = ['typescript/bin/tsc', '@types'].map((path) => join(root, 'node_modules', path));
  await output(process.execPath, [compiler, ...options.split(' '), types, ...files], { cwd });
}

/** A compiled program runs, and prints what the comments at its end say. */
export async function expectToRun({ name, code }: Program, cwd: string): Promise<void> {
  const printed = await output(process.execPath, [`${name}.mjs`], { cwd });
  const promised = /(?<=\n)(\/\/ .*\n)+$/.exec(code)?.[0].replace(/^\/\/ /gm, '');
  if (promised) expect(printed, name).toBe(promised);
  else expect(printed !== '', name).toBe(code.includes('console.log'));
}
