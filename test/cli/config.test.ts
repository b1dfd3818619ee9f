import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig, SETTINGS } from '../../src/cli/settings/config.js';
import { readable } from '../../src/cli/terminal/log.js';
import { serveCommand } from '../../src/cli/serve.js';
import { InputError } from '../../src/messages/errors.js';
import { scratchFolder } from '../support/processes.js';

function file(text) {
  const path = join(scratchFolder(), 'bila.yaml');
  writeFileSync(path, text);
  return path;
}

function load({ flags = [], env = {}, yaml }) {
  const command = serveCommand();
  command.parseOptions(yaml === undefined ? flags : [...flags, '--config', file(yaml)]);
  return loadConfig(command, env);
}

async function refusal(given) {
  const error = await load(given).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test('a flag wins over a variable, a variable over the file, and the file over the default', async () => {
  const { server, engine, kafka } = await load({
    flags: ['--port', '1'],
    env: { BILA_PORT: '2', BILA_MIN_VOTES: '2' },
    yaml: 'port: 3\nminVotes: 3\ntopicPrefix: three',
  });
  expect([server.port, engine.minVotes, kafka.topicPrefix, server.host]).toEqual([
    1,
    2,
    'three',
    '127.0.0.1',
  ]);
});

test('BILA_CONFIG names the file, unless --config does', async () => {
  const env = { BILA_CONFIG: file('port: 1') };
  expect((await load({ env })).server.port).toBe(1);
  expect((await load({ env, yaml: 'port: 2' })).server.port).toBe(2);
});

test('the three sources read lists, switches and objects alike', async () => {
  const flags = ['--brokers', 'a:1, b:2', '--kafka-tls', '--training', '{"epochs": 3}'];
  const env = { BILA_BROKERS: 'a:1,b:2', BILA_KAFKA_TLS: 'true', BILA_TRAINING: '{"epochs":3}' };
  const yaml = 'brokers: [a:1, b:2]\nkafkaTls: yes\ntraining:\n  epochs: 3';
  for (const given of [{ flags }, { env }, { yaml }]) {
    expect(await load(given)).toMatchObject({
      kafka: { brokers: ['a:1', 'b:2'], kafkaTls: true },
      engine: { training: { epochs: 3 } },
    });
  }
});

test('projects have settings of their own, and names stay text', async () => {
  const { engine } = await load({
    yaml: 'projects:\n  007:\n    classes: [01, 1, no, null]\n    minVotes: 5',
  });
  expect(engine).toEqual({ projects: { '007': { classes: ['01', '1', 'no', 'null'], minVotes: 5 } } });
});

test('an empty value is no value', async () => {
  const nothing = await load({});
  for (const yaml of ['', '# only a comment', '---\n', 'token:', 'token: null\nport: ~']) {
    expect(await load({ yaml, env: { BILA_STATE: '' } })).toEqual(nothing);
  }
});

test("Kubernetes's variables about a Service named bila are not settings", async () => {
  const env = {
    BILA_PORT: 'tcp://192.0.2.1:80',
    BILA_SERVICE_HOST: '192.0.2.1',
    BILA_PORT_80_TCP_PORT: '80',
  };
  expect(await load({ env })).toEqual(await load({}));
});

test.each([
  [{ yaml: 'port: 1\nmin_votes: 3' }, /bila\.yaml:2: "min_votes" is not a setting\. Did you mean minVotes\?/],
  [{ yaml: 'kafka:\n  brokers: a:1' }, /"kafka" is not a setting/],
  [{ yaml: 'projects:\n  a:\n    minVots: 3' }, /bila\.yaml:1: projects at a: .*minVots/],
  [{ yaml: 'projects:\n  a:\n    port: 3' }, /projects at a: .*port/],
  [{ flags: ['--min-votes', '5'], yaml: 'maxVotes: 4' }, /minVotes \(5\) is above maxVotes \(4\)/],
  [{ yaml: 'classes: [a, b]\nprojects: {p: {costs: {a: {c: 2}}}}' }, /project "p", costs name "c"/],
  [{ yaml: 'port: 1\nport: 2' }, /bila\.yaml:2: .*duplicate key/],
  [{ yaml: '- port' }, /key: value/],
  [{ yaml: 'port: *missing' }, /bila\.yaml.*not valid YAML/],
  [{ env: { BILA_BROKER: 'a:1' } }, /BILA_BROKER is not a setting\. Did you mean BILA_BROKERS\?/],
  [{ env: { BILA_PORT: 'eighty' } }, /BILA_PORT cannot be "eighty"/],
  [{ flags: ['--target-confidence', '95'] }, /--target-confidence cannot be "95"/],
  [{ flags: ['--brokers', 'kafka'] }, /HOST:PORT/],
  [{ flags: ['--config', 'no-such.yaml'] }, /Cannot read the settings.*no-such\.yaml/],
])('a mistake is named with its place: %j', async (given, message) => {
  expect(await refusal(given)).toMatch(message);
});

describe('a secret', () => {
  test('has no flag', () => {
    const secrets = SETTINGS.filter(({ secret }) => secret).map(({ flag }) => flag);
    expect(secrets).toEqual(
      SETTINGS.map(({ flag }) => flag).filter((flag) => /(password|tokens?)$/.test(flag)),
    );
    expect(serveCommand().options.filter(({ long }) => secrets.includes(long))).toEqual([]);
  });

  test('comes from a variable or a file, by the usual order', async () => {
    const path = file('from-file\n');
    const env = { BILA_TOKEN: 'from-variable' };
    expect((await load({ flags: ['--token-file', path], env })).server.token).toBe('from-file');
    expect((await load({ env, yaml: 'tokenFile: no-such-file' })).server.token).toBe('from-variable');
    expect(await refusal({ env: { ...env, BILA_TOKEN_FILE: path } })).toContain('not both');
    expect(await refusal({ env: { BILA_TOKEN_FILE: file('\n') } })).toContain('is empty');
  });

  test.each([
    { env: { BILA_TOKEN: 'hush hush' } },
    { env: { BILA_TOKN: 'hush' } },
    { env: { BILA_REGISTRY_URL: 'ftp://user:hush@registry.example' } },
    { yaml: 'saslPassword: "hush' },
    { yaml: 'saslPassword: *hush' },
    { yaml: 'saslPassword: [hush]' },
    { yaml: 'port: 1\nsaslPassword:hush' },
  ])('is not in the error about it: %j', async (given) => {
    expect(await refusal(given)).not.toContain('hush');
  });
});

test.each(readdirSync('config').filter((name) => name.endsWith('.yaml')))(
  'the sample config/%s loads, and so do its examples',
  async (name) => {
    const yaml = readFileSync(join('config', name), 'utf8');
    expect(await load({ yaml })).not.toEqual(await load({}));
    const secretFor = (path: string) =>
      file(path.endsWith('tokens') ? '- {token: other, scope: read}' : 'secret');
    await load({ yaml: yaml.replace(/^( *)#(?=\w+:)/gm, '$1').replace(/\/run\/secrets\/\S+/g, secretFor) });
  },
);

test("an id in the log cannot steer a reader's terminal", () => {
  const line = JSON.stringify({ time: new Date(0), level: 'warn', msg: 'a\x1b[2J', project: '\x9b2J' });
  expect(readable(line, false)).toMatch(/ warn {2}a\\x1b\[2J project="\\x9b2J"\n$/);
});

describe('tokens', () => {
  const tokens = [
    { token: '0123', scope: 'read' },
    { token: 'sesame', scope: ['read', 'vote'], projects: ['2024'] },
  ];
  const yaml = '- {token: 0123, scope: read}\n- token: sesame\n  scope: [read, vote]\n  projects: [2024]\n';

  test('come from the file of settings, a file of their own or a variable, and from no flag', async () => {
    const sources = [
      { yaml: `tokens:\n${yaml}` },
      { flags: ['--tokens-file', file(yaml)] },
      { env: { BILA_TOKENS_FILE: file(JSON.stringify(tokens)) } },
      { env: { BILA_TOKENS: JSON.stringify(tokens) } },
    ];
    for (const source of sources) expect((await load(source)).server.tokens).toEqual(tokens);
    expect(serveCommand().options.map(({ long }) => long)).not.toContain('--tokens');
  });

  test.each([
    ['sesame', 'expected the fields token and scope'],
    ['{sesame: read}', 'expected a list'],
    ['[]', 'at least one token'],
    ['[{token: sesame', 'not valid YAML or JSON'],
    ['[{token: *sesame, scope: read}]', 'not valid YAML or JSON'],
    ['[{token: x, scope: read, sesame: read}]', 'at 0: expected the fields token and scope'],
    ['[{token: sesame, scope: write}]', 'at 0.scope: expected read, vote or manage'],
    ['[{token: sesame}]', 'at 0.scope'],
    ['[{token: open sesame, scope: read}]', 'no spaces'],
    ['[{token: sesame, scope: read, project: a}]', 'perhaps projects'],
    ['[{token: sesame, scope: read, projects: []}]', 'at least one project'],
    ['- token: sesame\n  scope: read\n  projects:\n', 'leave this field out'],
    ['[{token: sesame, scope: read, projects: ["*"]}]', 'no patterns'],
    ['[{token: sesame, scope: read}, {token: sesame, scope: vote}]', 'at 1.token: an earlier item'],
  ])('%j is refused, and no token is shown', async (text, cause) => {
    const message = await refusal({ env: { BILA_TOKENS: text } });
    expect(message).toMatch(/^BILA_TOKENS/);
    expect(message).toContain(cause);
    expect(message).not.toContain('sesame');
  });
});
