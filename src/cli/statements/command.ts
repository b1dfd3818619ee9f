import { Command, Option } from 'commander';
import { STATEMENT_FORMATS } from '../../formats/results/statements.js';
import { addFileOptions, answerOption } from '../flags/files.js';
import { addHttpOptions } from '../flags/remote.js';

const EXAMPLES = `
A period runs from --from up to, and without, --to. A day or a time with no zone is in UTC.

Examples:
  bila statements --project reviews --from 2026-03-01 --to 2026-04-01 > march.csv
  bila statements votes.csv --gold known.csv --from 2026-03-01     for a file with a column "time"`;

export function statementsCommand(): Command {
  const command = new Command('statements')
    .summary("Print each worker's votes, accuracy and flags over a period.")
    .description(
      "Prints a statement for each worker: of a running service's project, through the HTTP API of either " +
        'service, or of files of votes.',
    )
    .argument('[files...]', 'Files of votes, in place of a service; - is standard input.')
    .option('--from <time>', "The period's first moment, in ISO 8601 or epoch milliseconds.")
    .option('--to <time>', 'The first moment after it.')
    .addOption(new Option('--format <name>', 'How it is written.').choices(STATEMENT_FORMATS).default('csv'))
    .option('-o, --out <file>', 'Where it goes. (default: standard output)')
    .addOption(answerOption())
    .addHelpText('after', EXAMPLES);
  addHttpOptions(command);
  return addFileOptions(command, { takesProjects: false }).action(async (files: string[]) => {
    const { runStatements } = await import('./run.js');
    await runStatements(files, command);
  });
}
