import { StopError } from '../../../messages/errors.js';
import { internal } from '../internals.js';
import { repairConcurrentTransactions } from './concurrent-transactions.js';
import { repairHiddenRefusals } from './hidden-refusals.js';
import { repairIdleTimers } from './idle-timers.js';
import { repairSeeds } from './seeds.js';
import { repairStaleBytes } from './stale-bytes.js';
import { repairTopicRefusals } from './topic-refusals.js';

const REPAIRED_VERSION = '2.2.4';

let isInstalled = false;

/** Mends kafkajs in memory, so that the repairs hold wherever the package is installed. */
export function installRepairs(): void {
  if (isInstalled) return;
  const { version } = internal<{ version: string }>('../package.json');
  if (version !== REPAIRED_VERSION) {
    throw new StopError(`kafkajs ${version} is installed, and exactly ${REPAIRED_VERSION} is needed.`);
  }
  repairIdleTimers();
  repairConcurrentTransactions();
  repairStaleBytes();
  repairHiddenRefusals();
  repairSeeds();
  repairTopicRefusals();
  isInstalled = true;
}
