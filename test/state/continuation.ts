import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { MemoryStore } from '../../src/store/memory-store.js';
import { Projects } from '../../src/engine/projects.js';
import { checkChunk } from '../../src/formats/checks/chunk.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { scratchFolder, waitFor } from '../support/processes.js';
import { post, projectsOf, type Published, readFixture, recordsAt, storyOf } from './fixture.js';

/** A folder with a release's embedded state. */
export function stateFolder(release: string): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'state.mdb'), readFixture(release, 'state.mdb'));
  return folder;
}

/**
 * `start` stops the service, if it runs, and starts it: at first on a release's state. It gives the URL.
 * Later releases may learn differently, so nothing here is compared with a fresh fold.
 */
export async function expectContinuation(release: string, start: () => Promise<string>): Promise<void> {
  const { before, opened, after, ended } = storyOf(release);
  // On Kafka this project's chunk is still on its way, and is folded by this version.
  const astray = before.at(-1).project;

  let url = await start();
  for (const project of projectsOf(before)) {
    const expected = opened.filter((record) => record.project === project);
    const records = await withVotesOf(expected, url, project);
    if (project !== astray) expect(records, project).toMatchObject(expected.map(asLaterRead));
  }

  // Each project's last two chunks come after a restart.
  const late = projectsOf(after).flatMap((name) => after.filter(({ project }) => project === name).slice(-2));
  await post(
    url,
    after.filter((chunk) => !late.includes(chunk)),
  );
  url = await start();
  await post(url, late);

  const unbroken = await inMemory(release);
  for (const chunk of after) unbroken.push(checkChunk(chunk).chunk);
  for (const project of projectsOf(after)) {
    const expected = ended.filter((record) => record.project === project);
    const records = await withVotesOf(expected, url, project);
    if (project === astray) continue;
    const view = unbroken.get(project);
    const report = await (await fetch(`${url}/v1/projects/${encodeURIComponent(project)}`)).json();
    const wanted = [[...view.labels(), ...view.workers(), ...[...view.alerts()].reverse()], view.report()];
    expect([records, report], project).toEqual(JSON.parse(JSON.stringify(wanted)));

    // Any other kind of label changes with its last digit.
    if (!['class', 'ordinal', 'labels'].includes(view.settings.answer)) continue;
    const labels = expected.filter(({ type }) => type === 'label');
    const changed = labels.filter(({ label }, at) => records[at].label !== label);
    expect(changed.length, `labels of ${project} unlike the release's`).toBeLessThanOrEqual(
      2 + labels.length / 10,
    );
  }
}

/** Labels and alerts are stored as they were published. A worker's report is worked out when it is asked for. */
function asLaterRead(record: Published): object {
  if (record.type !== 'worker') return record;
  const { worker, votes, goldVotes, kind, group, banned, accuracy } = record;
  return {
    worker,
    votes,
    goldVotes,
    kind,
    group,
    banned,
    ...(votes >= 100 && { accuracy: expect.closeTo(accuracy, 1) }),
  };
}

/** A project's records, once each task and worker has the votes that it has in `expected`. */
function withVotesOf(expected: Published[], url: string, project: string): Promise<Published[]> {
  const tally = (records: Published[]): string[] =>
    records
      .filter(({ type }) => type !== 'alert')
      .map(({ task, worker, votes }) => `${task ?? worker} ${votes}`);
  return waitFor(`the votes of ${project}`, async () => {
    const records = await recordsAt(url, project);
    expect(tally(records)).toEqual(tally(expected));
    return records;
  });
}

async function inMemory(release: string): Promise<Projects> {
  const [disk, store] = [DiskStore.open(stateFolder(release)), new MemoryStore()];
  for (const key of disk.keys('')) store.put(key, disk.get(key));
  await disk.close();
  return new Projects({ store });
}
