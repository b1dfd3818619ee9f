// Coverage-guided fuzzing of our own parsers, under a cap on memory and time.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root } from '../scripts/workspace.js';
import { cached } from '../test/support/broker-java.js';
import { output, start } from '../test/support/processes.js';
import { count, progress, quick, Report } from './support/report.js';

/** It is all JavaScript. Jazzer.js's prebuilt part needs a newer C library than Debian 12 has. */
const FUZZER = 'jsfuzz@1.0.15';
const SECONDS = quick ? 30 : 120;
/** The first input's time includes instrumenting the target. */
const CAPS = { megabytes: 1024, seconds: 30 };
/** Each is a file of test/fuzz. */
const TARGETS = {
  batches: 'Record batches',
  codecs: 'gzip, snappy, lz4 and zstd',
  messages: 'Messages in Avro and JSON',
  csv: 'The fast path for CSV',
};

const report = new Report('fuzz');
const home = await cached(FUZZER, async (prefix) => {
  await output('npm', ['install', '--prefix', prefix, '--ignore-scripts', '--no-audit', FUZZER]);
});

/** Writes the target as the one CommonJS file that the fuzzer can instrument, and its seeds. */
async function prepare(name: string, folder: string): Promise<void> {
  const source = join(root, 'test/fuzz', `${name}.ts`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'corpus'), { recursive: true });
  const { metafile } = await build({
    metafile: true,
    entryPoints: [source],
    outfile: join(folder, 'target.js'),
    bundle: true,
    platform: 'node',
    packages: 'external',
    // From there the schemas and the packages are found.
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(join(root, 'src/formats/schemas.ts')).href) },
  });
  writeFileSync(join(folder, 'package.json'), '{"type": "commonjs"}');
  // What is loaded before the fuzzer is not instrumented.
  const imports = Object.values(metafile.outputs).flatMap((file) => file.imports);
  const loads = imports
    .filter(({ kind }) => kind === 'require-call')
    .map(({ path }) => `require('${path}');\n`);
  writeFileSync(join(folder, 'packages.js'), loads.join(''));
  const { seeds } = (await import(source)) as { seeds(): Buffer[] };
  for (const [index, seed] of seeds().entries()) writeFileSync(join(folder, 'corpus', `${index}`), seed);
}

async function fuzz([name, title]: [string, string]): Promise<string[]> {
  const cwd = join(root, '.cache/fuzz', name);
  await prepare(name, cwd);
  const caps = [`--rss-limit-mb=${CAPS.megabytes}`, `--timeout=${CAPS.seconds}`];
  // The versifier's texts grow until the fuzzer itself runs out of memory.
  const program = join(home, 'node_modules/jsfuzz/build/src/index.js');
  const fuzzer = start(process.execPath, [program, 'target.js', 'corpus', '--versifier=false', ...caps], {
    cwd,
    group: true,
    env: { NODE_OPTIONS: '--require ./packages.js' },
  });
  // It ends by itself only on a finding.
  const finding = await Promise.race([fuzzer.exited, sleep(1000 * SECONDS, undefined, { ref: false })]);
  if (finding) {
    console.error(`${title}, in ${cwd}:\n${finding.stdout.slice(-3000)}${finding.stderr.slice(-3000)}`);
    process.exitCode = 1;
  } else await fuzzer.stop('SIGKILL');
  const [, inputs = 0, kept = 0] = [...fuzzer.stdout.matchAll(/^#(\d+) .* corp: (\d+)/gm)].at(-1) ?? [];
  return [title, count(Number(inputs)), count(Number(kept)), finding ? '1' : '0'];
}

const rows: string[][] = [];
for (const target of Object.entries(TARGETS)) {
  progress(target[1]);
  rows.push(await fuzz(target));
}
await report.table(['Parser', 'Inputs tried', 'Inputs in the corpus', 'Faults found'], rows);
await report.text(
  `${FUZZER.replace('@', ' ')} ran on each for ${SECONDS} s, with inputs of up to 4 KB. A fault is a broken promise of ` +
    `the target in \`test/fuzz\`, over ${count(CAPS.megabytes)} MB of memory, or over ${CAPS.seconds} s on one input.`,
);
await report.finish();
