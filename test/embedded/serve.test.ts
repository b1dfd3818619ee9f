// The real command, in a process of its own.
import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import { client, crowdChunks, vote } from '../server/support.js';
import { bilaPath, runBila, scratchFolder, serveBila } from '../support/cli.js';
import { start } from '../support/processes.js';

/** The votes that stand, after checking that the labels are those of one undisturbed fold of as many votes. */
async function checkedVotes(api, chunks) {
  const lines = (await api.get('/v1/records')).text.split('\n').filter(Boolean);
  const records = lines.map((line) => JSON.parse(line)).filter(({ type }) => type !== 'alert');
  const votes = records.reduce((sum, record) => sum + (record.type === 'label' ? record.votes : 0), 0);
  const engine = new Aggregator();
  for (const chunk of chunks) if (engine.totals().votes < votes) engine.push(chunk);
  expect(records).toEqual(JSON.parse(JSON.stringify([...engine.labels(), ...engine.workers()])));
  return votes;
}

test('every acknowledged chunk survives kill -9, and no chunk counts in part', async () => {
  const state = scratchFolder();
  const chunks = crowdChunks(400);
  let acknowledged = 0;
  for (const delay of [0, 2, 9, undefined]) {
    const service = await serveBila(['--state', state]);
    const api = client(service.url);
    // The chunk that was in flight may have been committed.
    expect([acknowledged, acknowledged + 1]).toContain((await checkedVotes(api, chunks)) / 60);
    if (delay === undefined) break;
    // A producer that got no answer sends its chunk again, which must then count once.
    await api.post(chunks[acknowledged]);
    for (let sent = 0; acknowledged < chunks.length; sent++, acknowledged++) {
      if (sent === 8) setTimeout(() => service.child.kill('SIGKILL'), delay);
      const answer = await api.post(chunks[acknowledged]).catch(() => undefined);
      if (!answer) break;
      expect(answer.status).toBe(200);
    }
    expect((await service.exited).signal).toBe('SIGKILL');
  }
  expect(acknowledged).toBeGreaterThanOrEqual(24);
});

test('a full disk gives 507 and no corruption', async () => {
  const state = scratchFolder();
  const chunks = crowdChunks(150, 300);
  // A limit on the size of files fails a write as a full disk does, and needs no privilege.
  const command = [process.execPath, bilaPath, 'serve', '--port', '0', '--state', state];
  const cramped = start('sh', ['-c', 'ulimit -f 600 && exec "$@"', 'sh', ...command]);
  const api = client(await cramped.until('address', () => /Listening on (\S+)"/.exec(cramped.stderr)?.[1]));
  let taken = 0;
  let answer;
  while ((answer = await api.post(chunks[taken])).status === 200) taken++;
  expect(taken).toBeGreaterThan(0);
  expect(answer).toMatchObject({ status: 507, body: { error: { code: 'storage_failed' } } });
  expect((await api.post(chunks[taken])).status).toBe(507);
  expect(await checkedVotes(api, chunks)).toBe(300 * taken);
  expect((await cramped.stop()).code).toBe(0);

  const roomy = client((await serveBila(['--state', state])).url);
  expect((await roomy.post(chunks[taken])).status).toBe(200);
  expect(await checkedVotes(roomy, chunks)).toBe(300 * (taken + 1));
});

test('it holds its state and its port alone, logs no secret, and exits with 0 on SIGTERM', async () => {
  const cwd = scratchFolder();
  const env = { BILA_TOKEN: 'hush-token', BILA_SASL_PASSWORD: 'hush-password' };
  const service = await serveBila(['--log-level', 'debug'], { cwd, env });
  const api = client(service.url);
  await api.post('{', { authorization: 'Bearer hush-wrong' });

  const rival = await runBila(['serve', '--port', '0', '--state', join(cwd, 'bila-state')]);
  expect(rival.code).toBe(1);
  expect(rival.stderr).toContain(`in use by another process (id ${service.child.pid})`);
  const squatter = await runBila(['serve', '--port', new URL(service.url).port, '--state', scratchFolder()]);
  expect([squatter.code, squatter.stderr]).toEqual([1, expect.stringContaining('the port is in use')]);

  const posted = await api.post({ votes: [vote('t1')] }, { authorization: 'Bearer hush-token' });
  expect(posted.status).toBe(200);
  const { code, stdout, stderr } = await service.stop('SIGTERM');
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).not.toContain('hush');
  const log = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(log).toContainEqual(expect.objectContaining({ model: 'bila', backend: 'cpu' }));
});

test.each([
  ['overwritten', (file) => writeFileSync(file, 'task,worker,label\n'.repeat(5000))],
  ['cut short', (file) => truncateSync(file, statSync(file).size / 2)],
  ['cut to nothing', (file) => truncateSync(file, 0)],
  ['zeroed after its header', (file) => writeFileSync(file, readFileSync(file).fill(0, 2 * 8192))],
])('a state file that was %s is refused and left as it is', async (_name, damage) => {
  const state = scratchFolder();
  const input = crowdChunks(20)
    .map((chunk) => JSON.stringify(chunk))
    .join('\n');
  expect((await runBila(['aggregate', '-', '--state', state], { input })).code).toBe(0);
  const file = join(state, 'state.mdb');
  damage(file);
  const before = readFileSync(file);
  const { code, stderr } = await runBila(['serve', '--port', '0', '--state', state]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('backup')]);
  expect(readFileSync(file).equals(before)).toBe(true);
});
