import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import avro from 'avsc';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/messages/limits.js';
import { singleObjectHeader } from '../../src/formats/avro/framing.js';
import { BusyError } from '../../src/service/service.js';
import { waitFor } from '../support/processes.js';
import { answerTo, listen, serve, vote } from './support.js';

const ONE = JSON.stringify({ votes: [vote('t1')] });

test('a posted vote is at once a label and a worker report', async () => {
  const api = await serve();
  const posted = await api.post({ project: 'pets', votes: [vote('t1', 'ann'), vote('t1', 'bo')] });
  expect(posted).toMatchObject({ status: 200, body: { accepted: 2, rejected: [] } });
  const label = { type: 'label', project: 'pets', task: 't1', label: 'cat', votes: 2 };
  expect((await api.get('/v1/projects/pets/tasks/t1')).body).toMatchObject(label);
  const worker = { type: 'worker', worker: 'ann', votes: 1, status: 'unknown' };
  expect((await api.get('/v1/projects/pets/workers/ann')).body).toMatchObject(worker);
  expect((await api.get('/v1/projects')).body).toEqual({ projects: ['pets'] });
  for (const path of ['other/tasks/t1', 'pets/tasks/t2', 'pets/workers/cy', 'pets/tasks/t1/more']) {
    expect((await api.get(`/v1/projects/${path}`)).body.error.code).toBe('not_found');
  }
});

test('any id can be asked for', async () => {
  const api = await serve();
  const ids = ['a/b', '100%', '%2F', '..', '.', 'a b+c?d#e', '__proto__', '<b>', '語'.repeat(682), '\0\n'];
  for (const id of ids) {
    const project = id.slice(0, 80);
    expect((await api.post({ project, votes: [vote(id, id)] })).body.accepted).toBe(1);
    const base = `/v1/projects/${encodeURIComponent(project)}`;
    expect((await api.get(`${base}/tasks/${encodeURIComponent(id)}`)).body).toMatchObject({ task: id });
    expect((await api.get(`${base}/workers/${encodeURIComponent(id)}`)).body).toMatchObject({ worker: id });
  }
  expect((await api.get('/v1/projects/-/tasks/-?project=..&task=..')).body.task).toBe('..');
  expect((await api.get('/v1/projects/./tasks/%E8%AA')).status).toBe(404);
});

test('a bad item is rejected alone, by its place in the message', async () => {
  const api = await serve();
  const votes = [{ task: 't1' }, vote('t1', 'a', 'bird'), vote('t1', 'b')];
  expect((await api.post({ classes: ['cat', 'dog'], votes })).body).toMatchObject({
    accepted: 1,
    rejected: [
      { reason: 'invalid', list: 'votes', index: 0 },
      { reason: 'unknown_class', list: 'votes', index: 1 },
    ],
  });
});

test('every real vote that is rejected is listed, but junk cannot buy a huge answer', async () => {
  const api = await serve();
  const real = await api.post({ classes: ['a'], votes: Array(3000).fill(vote(1, 1, 1)) });
  expect([real.body.rejected.length, real.body.unlisted]).toEqual([3000, undefined]);
  const junk = await api.post({ votes: Array(3000).fill(1) });
  expect([junk.body.rejected.length, junk.body.unlisted]).toEqual([1000, 2000]);
});

test.each([
  ['', 400, 'empty'],
  ['{"votes": [', 400, 'not valid JSON'],
  ['{"vots": []}', 400, 'did you mean "votes"'],
  ['{"settings": {"minVotes": 0}}', 400, 'minVotes'],
  [`{"meta": ${'['.repeat(100_000)}`, 413, 'nested'],
])('a message that is refused as a whole is an error (%#)', async (body, status, words) => {
  const api = await serve();
  const answer = await api.post(body);
  expect([answer.status, answer.body.accepted]).toEqual([status, 0]);
  expect(answer.body.error.message).toContain(words);
  expect((await api.get('/v1/projects')).body.projects).toEqual([]);
});

test('takes Avro', async () => {
  const api = await serve();
  const type = avro.Type.forSchema(JSON.parse(readFileSync('config/chunk.avsc', 'utf8')));
  const message = Buffer.concat([singleObjectHeader(type), type.toBuffer({ votes: [vote('t1')] })]);
  expect((await api.post(message)).body.accepted).toBe(1);
});

test('takes compressed bodies, and says what is wrong with a broken one', async () => {
  const api = await serve();
  for (const [name, pack] of Object.entries({
    gzip: gzipSync,
    deflate: deflateSync,
    br: brotliCompressSync,
  })) {
    const headers = { 'content-encoding': name };
    expect((await api.post(pack(ONE), headers)).body.accepted).toBe(1);
    expect((await api.post(pack(ONE).subarray(0, 20), headers)).body.error.message).toContain(name);
  }
  expect((await api.post(ONE, { 'content-encoding': 'compress' })).status).toBe(415);
});

test('a wrong method is told the right one', async () => {
  const api = await serve();
  expect(await api.get('/v1/chunks')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
  expect(await api.send('HEAD', '/healthz')).toMatchObject({ status: 200, text: '' });
});

describe('a message past the limit', () => {
  test('is refused on its declared length, before it is sent', async () => {
    const api = await serve();
    const request = api.open('POST', '/v1/chunks', { 'content-length': 2 ** 40 });
    request.flushHeaders();
    expect((await answerTo(request)).status).toBe(413);
    request.destroy();
  });

  test('is refused while it streams, though it never ends', async () => {
    const api = await serve();
    const request = api.open('POST', '/v1/chunks');
    request.write(Buffer.alloc(LIMITS.messageBytes + 1, ' '));
    expect((await answerTo(request)).status).toBe(413);
    request.destroy();
    expect((await api.post(ONE)).status).toBe(200);
  });

  test('is refused when only decompression shows it', async () => {
    const api = await serve();
    const packed = gzipSync(ONE.padEnd(LIMITS.messageBytes + 1));
    expect((await api.post(packed, { 'content-encoding': 'gzip' })).status).toBe(413);
  });
});

test('a full queue answers 429, and has room again when a sender gives up', async () => {
  const api = await serve({ queueBytes: 1000 });
  const slow = api.open('POST', '/v1/chunks').on('error', () => {});
  slow.write(ONE.replace('t1', 'unfinished').padEnd(990));
  const refused = await waitFor('a full queue', async () => {
    const answer = await api.post(ONE);
    return answer.status !== 200 && answer;
  });
  expect(refused).toMatchObject({ status: 429, headers: { 'retry-after': '1' } });
  slow.destroy();
  await waitFor('room', async () => (await api.post(ONE)).status === 200);
  expect((await api.get('/v1/projects/default/tasks/unfinished')).status).toBe(404);
});

test('a service that is starting or stopping is healthy, but answers 503', async () => {
  const starting = await listen(undefined);
  const stopping = await serve();
  await stopping.service.stop();
  for (const api of [starting, stopping]) {
    const paths = ['/healthz', '/metrics', '/readyz', '/v1/projects/a/tasks/b', '/v1/records'];
    const answers = [...(await Promise.all(paths.map((path) => api.get(path)))), await api.post(ONE)];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 503, 503, 503, 503]);
  }
});

test("a service's own full queue is 429, and its faults show nothing of their cause", async () => {
  const errors = [new BusyError('The queue is full.'), new Error('private detail')];
  const api = await listen({ ready: () => true, submit: () => Promise.reject(errors.shift()) });
  expect((await api.post(ONE)).status).toBe(429);
  const fault = await api.post(ONE);
  expect(fault.status).toBe(500);
  expect(fault.text).not.toContain('private');
});

test('closing waits for the answer to a chunk that is being committed', async () => {
  const commit = new EventTarget();
  const submit = async () => {
    commit.dispatchEvent(new Event('begun'));
    await once(commit, 'done');
    return { accepted: 1, rejected: [] };
  };
  const api = await listen({ submit });
  const answer = api.post(ONE);
  await once(commit, 'begun');
  const closed = api.server.close();
  commit.dispatchEvent(new Event('done'));
  expect(await answer).toMatchObject({ status: 200, headers: { connection: 'close' } });
  await closed;
});
