// A rolling upgrade from the last release, under load.
import { join } from 'node:path';
import { check, type TextRecord } from '../../test/kafka/support/checker.js';
import { Fleet, type FleetPlan } from '../../test/kafka/support/fleet.js';
import { builtRelease } from '../support/release.js';

export interface Upgrade {
  votes: number;
  lost: number;
  doubled: number;
  /** Labels whose revision is not above the last one of their task. */
  repeated: number;
}

/** One pod at a time, and the new one first, as the Kubernetes manifest has it. */
export async function rollingUpgrade(plan: FleetPlan, chunksBefore: number): Promise<Upgrade> {
  const release = join(await builtRelease(), 'cli/main.js');
  const fleet = await Fleet.open(plan);
  const underLoad = async (step: Promise<unknown>): Promise<void> => {
    let isDone = false;
    const load = async (): Promise<void> => {
      while (!isDone) await fleet.send(5).then(() => fleet.progress(1));
    };
    await Promise.all([step.finally(() => (isDone = true)), load()]);
  };
  try {
    const old = [await fleet.join(release), await fleet.join(release)];
    await fleet.settled();
    await fleet.send(chunksBefore);
    for (const instance of old) {
      await underLoad(fleet.join().then(() => fleet.settled()));
      await underLoad(fleet.end(instance, 'SIGTERM').then(() => fleet.settled()));
    }
    await fleet.send(chunksBefore);
    const history = await fleet.history();
    // The releases give different probabilities, so only what is counted can be held against one fold.
    const { votes, lost, doubled } = check(history);
    return { votes, lost, doubled, repeated: repeatedRevisions(history.output) };
  } finally {
    await fleet.close();
  }
}

function repeatedRevisions(output: TextRecord[]): number {
  const latest = new Map<string, number>();
  return output.filter(({ key, value }) => {
    if (!key.startsWith('["label"') || value === null) return false;
    const { revision } = JSON.parse(value) as { revision: number };
    const isRepeat = revision <= (latest.get(key) ?? 0);
    latest.set(key, revision);
    return isRepeat;
  }).length;
}
