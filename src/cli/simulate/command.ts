import { Command, InvalidArgumentError, Option } from 'commander';
import { LIMITS } from '../../messages/limits.js';
import { ANSWER_NAMES } from '../../messages/answers.js';
import { chanceRange, PLANTS } from '../../evaluation/simulation/plant.js';
import { CROWD_ORDERS } from '../../evaluation/simulation/turnout.js';
import { positiveNumber, wholeNumber } from '../flags/numbers.js';
import type { SimulateFlags } from './run.js';

/** Their strengths are held in memory. */
const MOST_ITEMS = 10_000_000;

const KINDS = Object.entries(PLANTS).map(([kind, [does, options]]) => {
  const names = Object.keys(options).join(', ');
  return `  ${kind.padEnd(12)}${does}${names && `\n${' '.repeat(16)}${names}`}`;
});

const HELP = `
Kinds of worker, and their options, for --plant KIND[=COUNT][,OPTION=VALUE]...
${KINDS.join('\n')}
An accuracy may be a range, such as 0.6..0.9. Every kind also takes "activity":
2 is twice the usual share of the work. With --answer, an accuracy is a skill:
at 1 a worker is as good as can be.

Examples:
  bila simulate | bila aggregate -
  bila simulate --classes cat,dog,fox --plant random=5 --plant ring=4 --out crowd
  bila simulate --plant turning=2,from=300,until=700 --order shuffled
  bila simulate --features 10 --votes-per-task 1 --out crowd && bila evaluate crowd
  bila simulate --answer boxes --plant lazy=2 --out crowd && bila evaluate crowd
  bila simulate --answer pair --items 50 --plant sided=4 | bila aggregate -
  bila simulate --endless --rate 200 --format chunks | bila produce -`;

export function simulateCommand(): Command {
  const choice = (flags: string, description: string, choices: readonly string[]): Option =>
    new Option(flags, description).choices(choices).default(choices[0]);
  return new Command('simulate')
    .description('Make up a seeded crowd, and print its votes or save them with their truth.')
    .optionsGroup('The crowd:')
    .addOption(choice('--answer <kind>', 'The kind of answer.', ANSWER_NAMES))
    .option('--tasks <number>', 'How many tasks.', wholeNumber(1), 1000)
    .option(
      '--items <number>',
      'With --answer pair, where each task compares two: how many items. (default: a tenth of the tasks)',
      wholeNumber(2, MOST_ITEMS),
    )
    .option(
      '--workers <number>',
      'How many honest workers, beside any planted.',
      wholeNumber(0, LIMITS.workers),
      30,
    )
    .option('--votes-per-task <number>', 'How many workers see each task.', wholeNumber(1), 5)
    .option('--accuracy <low..high>', "The honest workers' accuracy. (default: 0.62..0.95)", accuracy)
    .option('--classes <number|a,b>', 'How many classes, or their names.', names, 3)
    .option('--shares <a,b>', 'How common each class is, such as 70,20,10. (default: even)', shares)
    .option(
      '--segments <number|a,b>',
      'Kinds of task: how many, or their names. (default: 3 for specialists)',
      names,
    )
    .option(
      '--features <number>',
      'Give each task a vector of so many numbers.',
      wholeNumber(2, LIMITS.features),
    )
    .option(
      '--separation <number>',
      "How far a class's own feature stands out of the unit noise. (default: 3)",
      positiveNumber,
    )
    .option(
      '--plant <kind>',
      'Add workers of a kind below. May be repeated.',
      (plant, earlier: string[] = []) => [...earlier, plant],
    )
    .option('--seed <number>', 'The same seed gives the same crowd.', wholeNumber(0), 1)
    .optionsGroup('Output:')
    .option(
      '--out <dir>',
      'Write the votes, truth.csv, planted.csv and any tasks.csv to a folder, for "bila evaluate".',
    )
    .addOption(choice('--order <name>', 'A task at a time, a worker at a time, or shuffled.', CROWD_ORDERS))
    .addOption(
      choice('--format <name>', 'CSV, a JSON vote a line, or a JSON chunk a line.', [
        'csv',
        'jsonl',
        'chunks',
      ]),
    )
    .option('--project <name>', 'The project that chunks name.')
    .addOption(
      new Option('--rate <number>', 'Print this many votes a second.')
        .argParser(positiveNumber)
        .conflicts('out'),
    )
    .addOption(
      new Option('--endless', 'Go on until stopped, at --rate or else 200.').conflicts(['tasks', 'out']),
    )
    .addHelpText('after', HELP)
    .action(async (flags: SimulateFlags, command: Command) => {
      // The other kinds of answer have classes of their own, or none.
      const isOwn = flags.answer !== 'class' && command.getOptionValueSource('classes') === 'default';
      await (await import('./run.js')).simulate(isOwn ? { ...flags, classes: undefined } : flags);
    });
}

function accuracy(text: string): [number, number] {
  const { data } = chanceRange.safeParse(text);
  if (!data) throw new InvalidArgumentError('Give a number from 0 to 1, or a range such as 0.6..0.9.');
  return data;
}

function names(text: string): number | string[] {
  if (/^\d+$/.test(text)) return wholeNumber(1, LIMITS.manyClasses)(text);
  const list = text.split(',').map((name) => name.trim());
  if (list.includes('')) throw new InvalidArgumentError('A name is empty.');
  return list;
}

function shares(text: string): number[] {
  return text.split(',').map(positiveNumber);
}
