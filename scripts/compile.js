import { chmodSync, cpSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleCommand } from './bundle-command.js';
import { bundlePage, PAGE_SOURCES } from './bundle-page.js';
import { npm, step } from './steps.js';
import { exclusively, filesUnder, fingerprint, readIfPresent, root } from './workspace.js';

const dist = join(root, 'dist');
const compiler = join(root, 'node_modules/typescript/bin/tsc');
const sources = filesUnder('src');
const inputs = fingerprint([
  ...sources,
  'tsconfig.json',
  'package.json',
  // The bundles carry copies of packages.
  'package-lock.json',
  'scripts/compile.js',
  'scripts/bundle-command.js',
  'scripts/bundle-page.js',
  'scripts/record-bytecode.js',
]);
// The recorded bytecode serves only the Node that built it.
const stamp = `${inputs} ${process.version}`;

/** @returns {boolean} whether dist/ holds the build of these very sources, by this Node */
export function isCompiled() {
  return readIfPresent(join(dist, '.stamp')) === stamp;
}

/** Compiles src/ to dist/, unless that is done already. */
export async function compile() {
  if (isCompiled()) return;
  // Another process may have done it while this one waited.
  await exclusively('compile', () => isCompiled() || replaceDist());
}

async function replaceDist() {
  // As after `npm ci` with NODE_ENV=production. Install scripts stay off, since one of them is this build.
  if (!existsSync(compiler)) npm('install', '--no-save', '--include=dev', '--ignore-scripts');

  // Built aside and then swapped in, so that dist/ never holds half a build or the output of a deleted file.
  const draft = join(root, '.cache/dist');
  rmSync(draft, { recursive: true, force: true });
  // Checking the types is `npm run typecheck`'s job, and would take most of the time.
  step(process.execPath, [compiler, '--noCheck', '--outDir', draft]);
  for (const asset of sources.filter((file) => !file.endsWith('.ts') && !file.startsWith(PAGE_SOURCES))) {
    cpSync(join(root, asset), join(draft, asset.slice('src/'.length)));
  }
  await bundlePage(draft);
  await bundleCommand(draft);
  chmodSync(join(draft, 'cli/main.js'), 0o755);
  writeFileSync(join(draft, '.stamp'), stamp);
  rmSync(dist, { recursive: true, force: true });
  renameSync(draft, dist);
}
