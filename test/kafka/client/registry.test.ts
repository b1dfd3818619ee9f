// Answers that the real registry of registry.broker.test.ts cannot be made to give.
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { StopError } from '../../../src/messages/errors.js';
import { openRegistry } from '../../../src/kafka/registry/registry.js';
import { standIn } from '../../remote/support.js';
import { recordingLog, settingsOf } from './support.js';

const NO_SUBJECT = [404, { error_code: 40401 }];

async function registryThatAnswers(...answers) {
  const asked: string[] = [];
  const url = await standIn(async (request, response) => {
    await text(request);
    asked.push(`${request.method} ${request.url} ${atob(request.headers.authorization.slice(6))}`);
    const [status, body] = answers.shift();
    response.writeHead(status).end(JSON.stringify(body));
  });
  const { log, lines } = recordingLog();
  const registry = openRegistry(settingsOf({ registryUrl: url.replace('//', '//me:p%40ss@') }), log);
  return { registry, asked, lines };
}

it('registers after an outage, with credentials from the URL that it never logs', async () => {
  const { registry, asked, lines } = await registryThatAnswers(
    [500, { error_code: 50001 }],
    [200, null],
    NO_SUBJECT,
    [200, { id: 7 }],
  );
  expect(await registry.register({ label: 'out' })).toEqual({ label: 7 });
  expect(asked.slice(2)).toEqual([
    'POST /subjects/out-value me:p@ss',
    'POST /subjects/out-value/versions me:p@ss',
  ]);
  expect(lines.map(({ level }) => level)).toEqual(['warn', 'info']);
  expect(JSON.stringify(lines)).not.toMatch(/p(@|%40)ss/);
});

it('needs no right to write when the schema is there', async () => {
  const { registry, asked } = await registryThatAnswers([200, { id: 3 }]);
  expect([await registry.register({ label: 'out' }), asked.length]).toEqual([{ label: 3 }, 1]);
});

it('stops on a subject that holds an incompatible schema', async () => {
  const { registry } = await registryThatAnswers(NO_SUBJECT, [409, { message: 'incompatible' }]);
  const error = await registry.register({ label: 'out' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StopError);
  expect(error.message).toContain('out-value (incompatible)');
});

it('does not ask for an id that no registry can have', async () => {
  const { registry, asked } = await registryThatAnswers();
  expect([await registry.lookup(0), await registry.lookup(2 ** 31), asked]).toEqual([
    undefined,
    undefined,
    [],
  ]);
});

const SCHEMA = [200, { schema: '"string"' }];
const FORBIDDEN = [403, { error_code: 403 }];
const paths = (asked: string[]) => asked.map((line) => line.split(' ')[1]);

it('takes an id that is forbidden for one that is missing, if the credentials work otherwise', async () => {
  const { registry, asked } = await registryThatAnswers(FORBIDDEN, [200, ['AVRO']], FORBIDDEN);
  expect(await registry.lookup(999)).toBeUndefined();
  expect(paths(asked)).toEqual(['/schemas/ids/999', '/schemas/types', '/schemas/ids/999']);
});

it('stops if the registry now forbids everything', async () => {
  const { registry, asked } = await registryThatAnswers(SCHEMA, ...Array(4).fill(FORBIDDEN));
  await registry.lookup(1);
  await expect(registry.lookup(2)).rejects.toThrow('refused access (HTTP 403)');
  expect(paths(asked).slice(2)).toEqual(['/schemas/ids/1', '/schemas/types', '/subjects']);
});

it('loses no message to a 403 that has passed', async () => {
  const { registry } = await registryThatAnswers(FORBIDDEN, [503, {}], [200, []], SCHEMA);
  expect(await registry.lookup(1)).toEqual(['"string"']);
});

it("asks under the topic's subject, which finds its context, and then without", async () => {
  const { registry, asked } = await registryThatAnswers([404, { error_code: 40403 }], SCHEMA);
  expect(await registry.lookup(5, 'votes')).toEqual(['"string"']);
  expect(paths(asked)).toEqual(['/schemas/ids/5?subject=votes-value', '/schemas/ids/5']);
});

it('finds a GUID, and does not wait for a registry that has no route for them', async () => {
  const { registry, asked } = await registryThatAnswers(SCHEMA, [404, {}], SCHEMA, [404, {}]);
  expect([await registry.lookup('a'), await registry.lookup('b')]).toEqual([['"string"'], undefined]);
  expect(paths(asked)[0]).toBe('/schemas/guids/a');
});
