// Runs benchmarks/NAME.ts on a fresh build. Each of those is a script whose first line says what it measures.
// What is timed imports from dist/, as a user's program does. A case that the tests also run imports from src/.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../scripts/workspace.js';
import { cleanUp } from '../test/support/processes.js';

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

${names.map((name) => `  ${name.padEnd(16)}${summary(name)}`).join('\n')}

  --quick   a small run, to see that it works
  --write   put the tables and plots in the docs

speed, answers, answers-speed, features and structure take --only=PART,PART.
speed, answers-speed and features-speed take --runs=NUMBER.
speed takes --against=COMMIT, to compare with that in place of the last release.
answers and features take --no-peer, to leave out crowd-kit and CROWDLAB.
features takes --sets=FOLDER, for sets of your own.`);
  process.exit(name === undefined || process.argv.includes('--help') ? 0 : 2);
}
const unusual = flags.find((flag) => /^--(quick|against|sets|no-peer)\b/.test(flag));
if (unusual && flags.includes('--write')) {
  console.error(`The docs hold the figures of a usual run: leave out ${unusual} or --write.`);
  process.exit(2);
}

execFileSync(process.execPath, [join(root, 'scripts/build.js')], { stdio: 'inherit' });
await import(`./${name}.ts`).finally(cleanUp);
