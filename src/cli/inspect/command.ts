import { Command } from 'commander';
import { addFileOptions, answerOption, type FileFlags } from '../flags/files.js';

const EXAMPLES = `
It takes the flags that "bila aggregate" reads files with, and changes nothing. If that
command would stop, this one shows what it understood and then stops in the same way.

Examples:
  bila inspect export.csv
  bila inspect ann.csv bob.csv cy.csv
  bila inspect judges.jsonl --task-column id,criterion`;

export function inspectCommand(): Command {
  const command = new Command('inspect')
    .summary('Show how some files will be read.')
    .description('Shows how some files will be read: their layout, columns, answers, counts and first votes.')
    .argument('<files...>', 'Files of votes; - is standard input.')
    .addOption(answerOption())
    .addHelpText('after', EXAMPLES);
  return addFileOptions(command).action(async (files: string[], flags: FileFlags) => {
    const { runInspect } = await import('./run.js');
    await runInspect(files, flags);
  });
}
