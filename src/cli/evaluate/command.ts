import { Command, InvalidArgumentError, Option } from 'commander';
import { LIMITS } from '../../messages/limits.js';
import { DEFAULT_SETTINGS } from '../../messages/settings.js';
import type { Settings } from '../../messages/settings.js';
import type { Comparison } from '../../evaluation/comparison.js';
import { ARRIVAL_ORDERS } from '../../evaluation/order.js';
import type { ArrivalOrder } from '../../evaluation/order.js';
import type { AnswerComparison } from '../../evaluation/answer-comparison.js';
import type { ReadOptions } from '../../formats/files/options.js';
import { MODEL_NAMES } from '../../messages/model-names.js';
import { loadConfig, withSettings } from '../settings/config.js';
import { addLayoutOptions } from '../flags/files.js';
import { printable } from '../terminal/log.js';
import { wholeNumber } from '../flags/numbers.js';

type Model = Settings['model'];

interface Flags extends ReadOptions {
  model?: Model[];
  order: ArrivalOrder;
  chunkVotes: number;
  json?: boolean;
}

const BASELINES: Model[] = ['dawid-skene', 'majority'];

const HELP = `
A data set is a folder with votes.csv (task, worker, label) and truth.csv
(task, label), or files with those names in any format that "bila aggregate"
reads. The truth may cover only some tasks, and no model ever sees it.

A tasks.csv may say what the tasks are. The first model is then scored with it
and without, and apart on the tasks that have no vote.

For another kind of answer, the files have that kind's columns. The truth of
comparisons is (item, score). The labels are scored by that kind's measures,
beside its plain baselines.

Examples:
  bila evaluate my-job                      which model suits these votes?
  bila evaluate sets --order shuffled       every data set below a folder
  bila evaluate my-job --model all --json   for a script
  bila evaluate ratings --answer ordinal    a kind that the files do not show
  bila simulate --plant random=10 --out crowd && bila evaluate crowd`;

export function evaluateCommand(): Command {
  const order = new Option(
    '--order <name>',
    'How the votes arrive: as in the file, shuffled, or a task or a worker at a time.',
  );
  const command = new Command('evaluate')
    .description('Replay data sets through models, and score their labels against known answers.')
    .argument('<dir...>', 'A data set, or a folder of them.')
    .option(
      '--model <a,b>',
      `The models to compare: ${MODEL_NAMES.join(', ')}, or all. (default: bila,${BASELINES.join()})`,
      models,
    )
    .addOption(order.choices(ARRIVAL_ORDERS).default('file'))
    .option(
      '--chunk-votes <number>',
      'Votes to a chunk when first labels are measured.',
      wholeNumber(1, LIMITS.chunkItems),
      100,
    )
    .option('--json', 'Print JSON in place of the table.')
    .addHelpText('after', HELP)
    .action(run);
  return withSettings(addLayoutOptions(command), 'engine');
}

function models(text: string, earlier: Model[] = []): Model[] {
  const named = text.split(',').flatMap((name): Model[] => {
    const found = MODEL_NAMES.filter((model) => ['all', model].includes(name.trim()));
    if (found.length === 0) throw new InvalidArgumentError(`The models are ${MODEL_NAMES.join(', ')}.`);
    return found;
  });
  return [...earlier, ...named];
}

async function run(folders: string[], flags: Flags, command: Command): Promise<void> {
  const { engine: settings, backend } = await loadConfig(command);
  const { findDatasets, readDataset, readVotes } = await import('../../evaluation/dataset.js');
  const sets = folders.flatMap(findDatasets);
  const { compare, means } = await import('../../evaluation/comparison.js');
  const { startProgress } = await import('../terminal/progress.js');
  const { order, chunkVotes } = flags;
  const seed = settings.seed ?? DEFAULT_SETTINGS.seed;
  const chosen = [...new Set(flags.model ?? [settings.model ?? DEFAULT_SETTINGS.model, ...BASELINES])];

  // As flags, these two are still text.
  const reading = { ...flags, answer: settings.answer, classes: flags.classes && settings.classes };
  const comparisons: (Comparison | AnswerComparison)[] = [];
  let now = { share: 0, text: '' };
  const progress = startProgress(
    () => now.share,
    () => now.text,
  );
  try {
    for (const [place, files] of sets.entries()) {
      const onProgress = (share: number, model: Model): void => {
        now = { share: (place + share) / sets.length, text: printable(`${files.name}: ${model}`) };
        progress.tick();
      };
      const options = { models: chosen, order, seed, chunkVotes, settings, backend, onProgress };
      const read = await readVotes(files, reading);
      const { answer } = read;
      if (answer === 'class') {
        comparisons.push(await compare(await readDataset(files, reading, read), options));
        continue;
      }
      const { readAnswerSet } = await import('../../evaluation/answer-set.js');
      const { compareAnswers } = await import('../../evaluation/answer-comparison.js');
      const set = await readAnswerSet(files, { ...reading, answer }, read);
      if (flags.model) set.notes.push(`--model is for classes, and these answers are of the kind ${answer}.`);
      comparisons.push(await compareAnswers(set, options));
    }
  } finally {
    progress.stop();
  }

  for (const { name, notes } of comparisons) {
    for (const note of notes) process.stderr.write(`${printable(`${name}: ${note}`)}\n`);
  }
  const ofClasses = comparisons.filter((one): one is Comparison => !('answer' in one));
  if (flags.json) {
    const report = { order, seed, chunkVotes, datasets: comparisons, means: means(ofClasses) };
    process.stdout.write(`${JSON.stringify(report, undefined, 2)}\n`);
  } else {
    const { comparisonTable } = await import('./table.js');
    const { answerTables } = await import('./answer-tables.js');
    const tables = answerTables(comparisons.filter((one) => 'answer' in one));
    if (ofClasses.length > 0) tables.unshift(comparisonTable(ofClasses, chunkVotes));
    process.stdout.write(tables.join('\n'));
  }
}
