// Runs benchmarks/NAME.ts on a fresh build. Each of those is a script whose first line says what it measures.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../scripts/workspace.js';

const folder = join(root, 'benchmarks');
const names = readdirSync(folder)
  .filter((file) => file.endsWith('.ts') && file !== 'main.ts')
  .map((file) => basename(file, '.ts'));
const [name, ...flags] = process.argv.slice(2);

function summary(name: string): string {
  const [line] = readFileSync(join(folder, `${name}.ts`), 'utf8').split('\n');
  return line.replace(/^\W+|\s*\*\/$/g, '');
}

if (!names.includes(name) || flags.includes('--help')) {
  console.error(`Usage: npm run bench -- NAME [--quick | --write]

${names.map((name) => `  ${name.padEnd(15)}${summary(name)}`).join('\n')}

  --quick   a small run, to see that it works
  --write   put the tables and plots in the docs

speed, answers-speed and features also take --only=PART,PART and --runs=NUMBER.
features takes --sets=FOLDER for sets of your own, and --no-peer to leave out CROWDLAB's labels.
answers takes --only=KIND,KIND, and --no-peer to leave out crowd-kit.`);
  process.exit(name === undefined || process.argv.includes('--help') ? 0 : 2);
}
if (flags.includes('--quick') && flags.includes('--write')) {
  console.error('The figures of a quick run do not belong in the docs: leave out --quick or --write.');
  process.exit(2);
}

execFileSync(process.execPath, [join(root, 'scripts/build.js')], { stdio: 'inherit' });
await import(`./${name}.ts`);
