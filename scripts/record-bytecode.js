// `node scripts/record-bytecode.js FOLDER` runs the bundled command there on a few votes, and keeps its bytecode.
// V8 compiles a function when it is first called, so bytecode taken before a run would hold almost nothing.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import v8 from 'node:v8';
import { root } from './workspace.js';

const folder = process.argv[2];
const loader = pathToFileURL(join(folder, 'bundle.js')).href;
const { compileBundle, runBundle, scripts } = await import(loader);
const script = compileBundle(loader);

const [votes, labels] = ['votes.csv', 'labels.csv'].map((name) => join(folder, name));
const rows = Array.from({ length: 100 }, (_, i) => `t${Math.floor(i / 5)},w${i % 7},c${(i * i) % 3}\n`);
writeFileSync(votes, `task,worker,label\n${rows.join('')}`);

process.on('exit', () => {
  for (const [file, compiled] of scripts) writeFileSync(join(folder, file), compiled.createCachedData());
  for (const file of [votes, labels]) rmSync(file, { force: true });
  // A command that fails has said why. That is for the tests to judge, and they need the build.
  process.exitCode = 0;
});

// V8 refuses bytecode that was taken under other flags than those that a process starts with.
v8.setFlagsFromString = () => {};
for (const name of Object.keys(process.env)) if (name.startsWith('BILA_')) delete process.env[name];
process.argv = [process.execPath, 'bila', 'aggregate', votes, '--out', labels, '--log-level=silent'];
// The build is not yet in its place, and the package's own files are found from there.
await runBundle(script, pathToFileURL(join(root, 'dist/cli/main.js')).href);
