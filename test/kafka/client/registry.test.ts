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
