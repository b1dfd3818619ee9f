import { Command, InvalidArgumentError, Option } from 'commander';
import type { Size } from '../../formats/exports/pictures.js';
import type { AggregateFlags } from './flags.js';
import { loadConfig, withSettings } from '../settings/config.js';
import { wholeNumber } from '../flags/numbers.js';
import { addFileOptions, repeatable } from '../flags/files.js';

const EXAMPLES = `
It prints CSV: task,label,confidence,votes,status and p_<class> for each class.
Another kind of answer, such as numbers, spans or boxes, has columns of its own.
It reads CSV, TSV, .xlsx, JSON, JSON Lines, Parquet and Avro, zipped or not, and the exports
of Label Studio, Prodigy, Argilla, doccano, Mechanical Turk, Toloka, Appen, Zooniverse,
SageMaker Ground Truth, Qualtrics and Google Forms. "bila inspect" shows how it reads a file.
A table whose name ends in .parquet is written as Parquet.

Examples:
  bila aggregate votes.csv --out labels.csv --workers workers.csv
  bila aggregate export.json --gold known.csv --report report.html
  bila aggregate votes.csv --tasks texts.csv         learn from what the tasks are
  bila aggregate votes.csv --predictions model.csv   grade a classifier
  bila aggregate votes.csv --to-check check.csv      choose tasks to audit
  bila aggregate boxes.csv --tasks sizes.csv --coco coco.json
  bila aggregate today.csv --state ./state           add to earlier runs
  tail -f votes.jsonl | bila aggregate - --stream`;

export function aggregateCommand(): Command {
  const command = new Command('aggregate')
    .description('Give each task of some files a label, and each worker a report.')
    .argument('[files...]', 'Files of votes; - is standard input.')
    .option('-o, --out <file>', 'Write the labels here, not to standard output.')
    .option('--details', 'Add columns to the labels, such as tie, plausible, calibrated and certified.')
    .option('--workers <file>', 'Write a CSV of worker reports.')
    .option('--soft-labels <file>', 'Write a CSV of task,label,weight, to train on.')
    .option('--contradicted <file>', "Write a CSV of the labels that their tasks' features speak against.")
    .option('--to-check <file>', 'Write a CSV of tasks for an expert: some to audit, and some to make gold.')
    .option('--to-check-limit <n>', 'How many of each.', wholeNumber(1), 100)
    .addOption(
      repeatable('--report <file>', "Write the project's report: a page to FILE.html, or data to FILE.json."),
    )
    .option('--state <path>', 'A folder to resume from and to save to.')
    .option('--stream', 'Print labels, worker reports and alerts as JSON Lines, as they happen.')
    .addHelpText('after', EXAMPLES);
  for (const option of exportOptions()) command.addOption(option.helpGroup('For other tools:'));
  return withSettings(addFileOptions(command), 'engine').action(
    async (files: string[], flags: AggregateFlags) => {
      const [config, { runAggregate }] = await Promise.all([loadConfig(command), import('./run.js')]);
      // --classes is a flag of the files, which `bila produce` shares, so it takes the setting's place here.
      const engine = { ...config.engine, classes: flags.classes ?? config.engine.classes };
      await runAggregate(files, flags, { ...config, engine });
    },
  );
}

function exportOptions(): Option[] {
  return [
    new Option('--label-studio <file>', 'Write the labels as Label Studio tasks with predictions.'),
    new Option('--from-name <name>', 'The name of the Label Studio control that they are for.'),
    new Option('--to-name <name>', "That control's toName, which is also the key of a task's data."),
    new Option('--as-rating', 'That control is a Rating.'),
    new Option('--conll <file>', 'Write spans as CoNLL: a token and its tag a line.'),
    new Option('--coco <file>', 'Write boxes or masks as COCO.'),
    new Option('--picture-size <WxH>', 'The size of a picture whose task gives none.').argParser(sizeIn),
    new Option('--mask-label <name>', 'The class that masks are written with, in place of "object".'),
  ];
}

function sizeIn(text: string): Size {
  const [width, height] = /^([1-9]\d{0,8})[x×]([1-9]\d{0,8})$/i.exec(text)?.slice(1).map(Number) ?? [];
  if (width === undefined) throw new InvalidArgumentError('It must be a width and a height, as in 640x480.');
  return { width, height };
}
