// The public surface as lines of text. An addition adds lines, and any other change takes one away.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/workspace.js';
import { program } from '../../src/cli/program.js';
import { defaultOf, SETTINGS } from '../../src/cli/settings/config.js';
import { Aggregator } from '../../src/engine/aggregator.js';
import { keyOf } from '../../src/messages/records.js';
import { COLUMN_NAMES } from '../../src/formats/layouts/column-names.js';
import { kafkaSettingsSchema, topicNames } from '../../src/kafka/settings.js';
import { ERRORS } from '../../src/server/http-error.js';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { postBusyProject, serve, vote } from '../server/support.js';
import { waitFor } from '../support/processes.js';
import { columnFacts } from './column-facts.js';
import { libraryFacts } from './library-facts.js';

export async function surfaceFacts(): Promise<string[]> {
  const metrics = new Metrics();
  metrics.running('embedded', 'cpu');
  const api = await serve({ metrics });
  await postBusyProject(api);
  // A metric shows its labels only once it has a series, and a scrape renews only the reports that it has time for.
  metrics.fetched(0, Date.now());
  await api.post({ project: 'described', tasks: [{ task: 't', text: 'purrs' }], votes: [vote('t')] });
  await waitFor('both reports', async () => (await api.get('/metrics')).text.includes('bila_source_weight{'));
  const facts = [
    ...routeFacts((await api.get('/openapi.json')).body),
    ...metricFacts((await api.get('/metrics')).text),
    ...packageFacts(),
    ...libraryFacts(),
    ...commandFacts(),
    ...settingFacts(),
    ...dataFacts(),
    ...columnFacts(),
  ];
  return [...new Set(facts)].sort();
}

function* packageFacts() {
  const { name, bin, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const command of Object.keys(bin)) yield `package ${name} has the command ${command}`;
  for (const path of Object.keys(exports)) yield `package ${name} exports ${path}`;
}

function* commandFacts() {
  for (const command of program().commands) {
    const name = `command ${command.name()}`;
    const needed = command.options.filter(({ mandatory }) => mandatory).length;
    yield `${name} needs ${needed} flags and ${command.registeredArguments.filter((each) => each.required).length} arguments`;
    for (const [at, { variadic }] of command.registeredArguments.entries()) {
      yield `${name} argument ${at} takes ${variadic ? 'several' : 'one'}`;
    }
    for (const { long, short, required, optional, defaultValue, argChoices } of command.options) {
      yield `${name} ${long} takes ${required ? 'a value' : optional ? 'a value or none' : 'no value'}`;
      if (short) yield `${name} ${long} is also ${short}`;
      if (defaultValue !== undefined) yield `${name} ${long} defaults to ${JSON.stringify(defaultValue)}`;
      for (const choice of argChoices ?? []) yield `${name} ${long} may be ${choice}`;
    }
  }
}

function* settingFacts() {
  for (const setting of SETTINGS) {
    const name = `setting ${setting.key}`;
    yield `${name} is ${setting.variable}, and defaults to ${JSON.stringify(defaultOf(setting) ?? null)}`;
    yield* schemaFacts(name, setting.shape);
  }
}

/** Topics, keys and the names that a file's columns may have. */
function* dataFacts() {
  for (const [role, topic] of Object.entries(topicNames(kafkaSettingsSchema.parse({})))) {
    yield `topic of ${role} is ${topic}`;
  }
  const engine = new Aggregator();
  for (const record of engine.push({ project: 'default', votes: [vote('t1', 'w1')] }).records) {
    yield `key of a ${record.type} is ${JSON.stringify(keyOf(record))}`;
  }
  for (const [role, ranks] of Object.entries(COLUMN_NAMES)) {
    if (role === 'unusedTruth') continue;
    for (const name of ranks.flat()) yield `file column ${name} may be the ${role}`;
  }
}

function* routeFacts({ paths, components }) {
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      const { operationId, security, parameters, requestBody, responses } = operation;
      const name = `route ${method.toUpperCase()} ${path}`;
      const needed = parameters.filter(({ required }) => required).map((parameter) => parameter.name);
      yield `${name} is ${operationId}, and needs ${[security.length > 0 ? 'the token' : 'no token', ...needed].join(', ')}`;
      yield `${name} has the scope ${operation['x-scope']}`;
      for (const parameter of parameters) yield* schemaFacts(`${name} ${parameter.name}`, parameter.schema);
      for (const [way, body] of Object.entries({
        takes: requestBody,
        gives: responses[200],
        defers: responses[202],
      })) {
        for (const [type, { schema }] of Object.entries(body?.content ?? {})) {
          yield `${name} ${way} ${type}`;
          yield* schemaFacts(`${name} ${way} ${type}`, schema);
        }
      }
    }
  }
  for (const [name, schema] of Object.entries(components.schemas)) yield* schemaFacts(`body ${name}`, schema);
  for (const [code, [status]] of Object.entries(ERRORS)) yield `error ${code} is ${status}`;
}

function* schemaFacts(path: string, schema): Generator<string> {
  if (typeof schema !== 'object') return;
  const { $ref, type, anyOf = [], properties = {}, items, additionalProperties } = schema;
  if ($ref ?? type) yield `${path}: ${$ref?.split('/').at(-1) ?? type}`;
  if (path.startsWith('route') && 'default' in schema) yield `${path} defaults to ${schema.default}`;
  for (const choice of schema.enum ?? ('const' in schema ? [schema.const] : []))
    yield `${path} may be ${choice}`;
  for (const branch of anyOf) yield* schemaFacts(path, branch);
  for (const [name, field] of Object.entries(properties)) yield* schemaFacts(`${path}.${name}`, field);
  yield* schemaFacts(`${path}[]`, items ?? additionalProperties);
}

/** Those of the process and of Node are prom-client's to keep. */
function* metricFacts(scrape: string) {
  for (const [, name, type, first] of scrape.matchAll(
    /^# TYPE (?!bila_process|bila_nodejs)(\S+) (\w+)\n(.*)/gm,
  )) {
    if (!first.startsWith(name)) throw new Error(`The scrape has no series of ${name}, to show its labels.`);
    const labels = Array.from(first.matchAll(/(\w+)="/g), ([, label]) => label);
    yield `metric ${name} is a ${type} by ${labels.sort().join(', ') || 'no label'}`;
  }
  for (const [, name, bound] of scrape.matchAll(/^(bila_(?!nodejs)\w+)_bucket\{le="([^"]+)"/gm)) {
    yield `metric ${name} has the bucket ${bound}`;
  }
}
