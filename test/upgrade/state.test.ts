// State that a release's own command writes, here and now. The votes are those of its fixture, which have each of
// its models, gold, audits, predictions, bans, refs, an erasure, a deletion, and tasks that have left the window.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { FORMAT } from '../../src/engine/state/codec.js';
import type { Chunk } from '../../src/messages/chunk.js';
import { keyOf } from '../../src/messages/records.js';
import { createTopic, uniqueName } from '../kafka/client/support.js';
import { readTopic } from '../kafka/support/kcat.js';
import { post, projectsOf, type Published, recordsAt, storyOf } from '../state/fixture.js';
import { bilaPath, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { output } from '../support/processes.js';
import { buildOf, RELEASES } from './releases.js';
import { bila, get, launch, serve, type Service } from './services.js';

const brokers = inject('brokers');

const pick = (object: object, fields: string): object =>
  Object.fromEntries(fields.split(' ').map((field) => [field, object[field]]));

/** All that a service has stored of a project. A worker's figures are worked out when they are asked for. */
async function holdingsOf(service: Service, project: string) {
  const records = await recordsAt(service.url, project);
  const ofType = (wanted: string) => records.filter(({ type }) => type === wanted);
  const report = await get(service, 'projects', project);
  const votes = [];
  for (const { task } of ofType('label').filter((_, at) => at % 20 === 0)) {
    const explained = await get(service, 'projects', project, 'tasks', task, 'votes');
    votes.push(explained.votes.map((vote) => pick(vote, 'worker answer')));
  }
  return {
    labels: ofType('label'),
    alerts: ofType('alert'),
    workers: ofType('worker').map((worker) =>
      pick(worker, 'worker votes goldVotes goldAccuracy kind group banned correlatedWith'),
    ),
    counts: pick(report, 'model votes workers tasks labels alerts remembered audits'),
    graded: report.models.map((grade) => pick(grade, 'model predictions')),
    votes,
  };
}

async function everything(service: Service, chunks: Chunk[]) {
  const held = {};
  for (const project of projectsOf(chunks)) held[project] = await holdingsOf(service, project);
  return held;
}

const tally = (records: Published[]): string[] =>
  records
    .filter(({ type }) => type !== 'alert')
    .map(({ project, task, worker, votes }) => `${project} ${task ?? worker} ${votes}`);

/** Waits until each task and each worker has the votes that it has in `expected`. */
function counted(service: Service, expected: Published[]): Promise<Published[]> {
  return service.until('count of every vote', async () => {
    const records = [];
    for (const project of new Set(expected.map(({ project }) => project)))
      records.push(...(await recordsAt(service.url, project)));
    expect(tally(records)).toEqual(tally(expected));
    return records;
  });
}

/** The same input in many more chunks, so that a kill falls among them. */
function inPieces(chunks: Chunk[]): Chunk[] {
  return chunks.flatMap(({ votes = [], project, ...rest }) => {
    const pieces = Array.from({ length: Math.ceil(votes.length / 40) || 1 }, (_, at) => ({
      project,
      votes: votes.slice(40 * at, 40 * (at + 1)),
    }));
    return [...pieces.slice(0, -1), { ...pieces.at(-1), ...rest }];
  });
}

describe.each(RELEASES)('state that $version writes', async ({ version, commit, format }) => {
  const { main } = await buildOf(commit);
  const { before, opened, after, ended } = storyOf(version);
  const stream = inPieces(after);
  const half = Math.floor(stream.length / 2);
  const refusal = `has format ${FORMAT}`;

  test('in the embedded service opens whole after a stop and after a kill, and goes on', async () => {
    const [stopped, killed, copy] = [scratchFolder(), scratchFolder(), scratchFolder()];
    const expectWhole = async (state: string, expected: object): Promise<Service> => {
      const service = await serve(bilaPath, ['--state', state]);
      expect(await everything(service, before)).toMatchObject(expected);
      return service;
    };

    let old = await serve(main, ['--state', stopped]);
    await post(old.url, before);
    const atStop = await everything(old, before);
    await old.stop();
    cpSync(stopped, killed, { recursive: true });
    let service = await expectWhole(stopped, atStop);
    await post(service.url, after);
    await counted(service, ended);
    await service.stop();

    old = await serve(main, ['--state', killed]);
    await post(old.url, stream.slice(0, half));
    const unanswered = post(old.url, stream.slice(half, half + 1)).catch(() => undefined);
    await Promise.all([unanswered, fetch(`${old.url}/healthz`).then(() => old.stop('SIGKILL'))]);
    // Only the release itself can say whether the last chunk was committed.
    cpSync(killed, copy, { recursive: true });
    old = await serve(main, ['--state', copy]);
    service = await expectWhole(killed, await everything(old, before));
    await post(service.url, stream.slice(half));
    await counted(service, ended);
    await Promise.all([old.stop(), service.stop()]);
  });

  test('with `bila aggregate --state` keeps its tasks and votes, and takes more', async () => {
    const [state, folder] = [scratchFolder(), scratchFolder()];
    const votes = (await bila(main, ['simulate', '--tasks', '300'])).stdout.trim().split('\n');
    const [first, second] = [votes.slice(1, 900), votes.slice(900)].map((rows) =>
      [votes[0], ...rows].join('\n'),
    );
    const counts = (table: string) => table.split('\n').map((row) => [0, 3].map((at) => row.split(',')[at]));
    const earlier = await bila(main, ['aggregate', '-', '--state', state], first);
    // Each run ends with a flush, which may move a label's status and confidence.
    expect(counts((await bila(bilaPath, ['aggregate', '--state', state])).stdout)).toEqual(
      counts(earlier.stdout),
    );

    writeFileSync(join(folder, 'votes.csv'), votes.join('\n'));
    const later = await bila(bilaPath, ['aggregate', '-', '--state', state], second);
    const unbroken = await bila(main, ['aggregate', join(folder, 'votes.csv')]);
    expect([later.code, counts(later.stdout)]).toEqual([0, counts(unbroken.stdout)]);
  });

  test.runIf(format < FORMAT)(
    'is refused by it, and left unharmed, once this build has added to it',
    async () => {
      const state = scratchFolder();
      const add = (program: string, worker: string) =>
        bila(program, ['aggregate', '-', '--state', state], `task,worker,label\nt1,${worker},cat\n`);
      await add(main, 'ann');
      // To be opened and asked changes nothing.
      const asked = await serve(bilaPath, ['--state', state]);
      await get(asked, 'projects', 'default');
      await asked.stop();
      expect((await add(main, 'bob')).code).toBe(0);

      await add(bilaPath, 'cy');
      const refused = { code: 1, stderr: expect.stringContaining(refusal) };
      expect(await add(main, 'dee')).toMatchObject(refused);
      expect(await (await launch(main, ['--state', state])).exited).toMatchObject(refused);
      expect((await add(bilaPath, 'eve')).stdout).toMatch(/^t1,cat,[\d.]+,4,/m);
    },
  );

  test.skipIf(lacks('java', 'maven', 'kcat'))(
    'on Kafka opens whole after a stop, and goes on exactly once after a kill',
    async () => {
      const prefix = uniqueName();
      // Not compacted, so that a record which is published twice stays to be seen.
      for (const role of ['labels', 'rejected']) await createTopic(brokers, {}, `${prefix}.${role}`);
      const flags = [
        ...['--brokers', brokers.join(), '--topic-prefix', prefix, '--partitions', '2'],
        ...['--output-format', 'json', '--session-timeout-ms', '4000', '--state', scratchFolder()],
      ];
      const read = (role: string) => readTopic(brokers, `${prefix}.${role}`);
      // A repeated vote only replaces itself. So each chunk gets a bad one, which is rejected each time that it is folded.
      // Partition 0 takes them all, and so forwards some.
      const send = (chunks: Chunk[]) =>
        output('kcat', ['-P', '-b', brokers.join(), '-t', `${prefix}.votes`, '-p', '0'], {
          input: chunks.map((chunk) => JSON.stringify({ ...chunk, votes: [...chunk.votes, {}] })).join('\n'),
        });

      let old = await serve(main, flags);
      await post(old.url, before);
      await counted(old, opened);
      const atStop = await everything(old, before);
      await old.stop();
      let service = await serve(bilaPath, flags);
      expect(await everything(service, before)).toMatchObject(atStop);
      await service.stop();

      old = await serve(main, flags);
      await send(stream.slice(0, half));
      await old.until('commit', async () => (await read('rejected')).length > 0);
      await send(stream.slice(half, -1));
      await old.stop('SIGKILL');
      await send(stream.slice(-1));

      service = await serve(bilaPath, flags);
      const records = await counted(service, ended);
      await service.until('last commit', async () => (await read('rejected')).length >= stream.length);
      await service.stop();
      const folded = (await read('rejected')).map(({ value }) => JSON.parse(value).offset);
      expect([folded.length, new Set(folded).size]).toEqual([stream.length, stream.length]);

      const latest = new Map<string, Published>();
      for (const { key, value } of await read('labels')) {
        const label = JSON.parse(value);
        if (label) expect(label.revision, key).toBeGreaterThan(latest.get(key)?.revision ?? 0);
        latest.set(key, label);
      }
      for (const label of records.filter(({ type }) => type === 'label'))
        expect(label).toMatchObject(latest.get(JSON.stringify(keyOf(label))));

      if (format === FORMAT) return;
      expect(await (await launch(main, flags)).exited).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(refusal),
      });
      await counted(await serve(bilaPath, flags), ended);
    },
  );
});
