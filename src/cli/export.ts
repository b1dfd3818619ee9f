import { Command } from 'commander';
import { DEFAULT_PROJECT } from '../messages/chunk.js';
import { addHttpOptions } from './flags/remote.js';

const EXAMPLES = `
It holds all that had counted when it began, and perhaps some of what came meanwhile.

Examples:
  bila export --project reviews --out reviews.jsonl
  bila produce reviews.jsonl --brokers localhost:9092     the same project, on Kafka
  bila aggregate reviews.jsonl > labels.csv               its labels, with no service`;

export function exportCommand(): Command {
  const command = new Command('export')
    .summary("Save a running service's project as input.")
    .description(
      "Writes a project's settings, workers, tasks, votes and known answers as JSON Lines of chunks, which " +
        '"bila produce" and "bila aggregate" read. It asks the HTTP API of either service.',
    )
    .option('--project <name>', 'The project.', DEFAULT_PROJECT)
    .option('-o, --out <file>', 'Where it goes. (default: standard output)')
    .addHelpText('after', EXAMPLES);
  return addHttpOptions(command).action(async ({ project, out }: { project: string; out?: string }) => {
    const { download, projectPath } = await import('./download.js');
    await download(command, projectPath(project, 'export'), out);
  });
}
