import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { fileError } from '../formats/files/bytes.js';
import { InputError } from '../messages/errors.js';
import { addHttpOptions } from './flags/remote.js';

const EXAMPLES = `
Examples:
  bila backup backups/monday
  cp -r backups/monday state && bila serve --state state     to restore it`;

export function backupCommand(): Command {
  const command = new Command('backup')
    .summary("Copy the embedded service's state while it runs.")
    .description(
      'Saves the state of all projects, as of one commit, in a folder on this machine from which "bila serve" ' +
        'can start. It needs a token that manages all projects.',
    )
    .argument('<folder>', 'A folder that holds no state yet.')
    .addHelpText('after', EXAMPLES);
  return addHttpOptions(command).action(async (folder: string) => {
    const path = join(folder, 'state.mdb');
    // It may be the only good backup, or the state of a service that is running.
    if (existsSync(path)) throw new InputError(`${folder} holds a state already. Name another folder.`);
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw fileError(error, 'write', folder);
    }
    await (await import('./download.js')).download(command, '/v1/backup', path);
  });
}
