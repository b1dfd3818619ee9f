import { join } from 'node:path';
import { open } from 'lmdb';
import { StopError } from '../messages/errors.js';

/**
 * Takes a state folder for this process alone, and returns the function that lets go of it.
 *
 * Node has no file locks, and a process id in a file says nothing across containers. lmdb backs each entry
 * of its table of readers with a lock that the kernel drops when the process dies. So the owner is
 * whoever reads a second, empty database.
 */
export function lockFolder(folder: string): () => Promise<void> {
  const database = open({ path: join(folder, 'owner.mdb'), noSubdir: true, noSync: true });
  try {
    // The write transaction keeps two processes that start together from both finding the table empty.
    const reading = database.transactionSync(() => {
      database.readerCheck();
      const owner = /^\s*(\d+)\s/m.exec(database.readerList())?.[1];
      if (owner !== undefined) {
        throw new StopError(
          `The state in ${folder} is in use by another process (id ${owner}). ` +
            'Stop that process, or give this one another --state.',
        );
      }
      return database.useReadTransaction();
    });
    return async () => {
      reading.done();
      await database.close();
    };
  } catch (error) {
    void database.close();
    throw error;
  }
}
