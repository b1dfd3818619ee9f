import { readFileSync } from 'node:fs';
import type { YAMLError } from 'yaml';
import { InputError } from '../../messages/errors.js';
import { intendedWord } from '../../formats/misspelling.js';
import type { Setting } from './setting.js';

/** Raw values by key, each with the place that an error should name. */
export type Source = Map<string, { value: unknown; place: string }>;

export type Environment = Record<string, string | undefined>;

const OF_TESTS = /^BILA_(DATASETS$|TEST_)/;
/** Kubernetes describes each Service to every pod, in variables named after it: bila, bila-kafka and so on. */
const OF_KUBERNETES = /_(SERVICE_(HOST|PORT(_\w+)?)|PORT_\d+_(TCP|UDP|SCTP)(_(PROTO|PORT|ADDR))?)$/;

export function fromVariables(environment: Environment, settings: readonly Setting[]): Source {
  const source: Source = new Map();
  for (const [name, value] of Object.entries(environment)) {
    if (!name.startsWith('BILA_') || name === 'BILA_CONFIG' || !value) continue;
    // Among them is BILA_PORT=tcp://10.0.0.1:8080, which is not the port to listen on.
    if (name.endsWith('_PORT') && /^(tcp|udp|sctp):\/\//.test(value)) continue;
    const setting = settings.find(({ variable }) => variable === name);
    if (setting) {
      source.set(setting.key, { value, place: name });
    } else if (!OF_TESTS.test(name) && !OF_KUBERNETES.test(name)) {
      const known = ['BILA_CONFIG', ...settings.map(({ variable }) => variable)];
      throw new InputError(`The variable ${name} is not a setting.${suggestion(name, known)}`);
    }
  }
  return source;
}

export async function fromFile(path: string, settings: readonly Setting[]): Promise<Source> {
  const { LineCounter, isMap, isScalar, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const at = (offset = 0): string => `${path}:${lineCounter.linePos(offset).line}`;
  // Pretty errors quote the file, and so could print a secret.
  const document = parseDocument(readText(path, 'the settings'), {
    schema: 'failsafe',
    prettyErrors: false,
    logLevel: 'error',
    lineCounter,
  });
  const [error] = document.errors;
  if (error) throw new InputError(`${at(error.pos[0])}: this is not valid YAML (${words(error.code)}).`);

  const source: Source = new Map();
  let values: Record<string, unknown> | null;
  try {
    values = document.toJS() as typeof values;
  } catch {
    throw new InputError(`${path}: this is not valid YAML. Put a value that starts with "*" in quotes.`);
  }
  if (!values) return source;
  if (!isMap(document.contents)) throw new InputError(`${path}: expected lines of the form "key: value".`);
  const known = settings.map(({ key }) => key);
  for (const item of document.contents.items) {
    const key = String(item.key);
    const line = at(item.key.range[0]);
    if (!known.includes(key)) {
      const hint = suggestion(key, known) || (isMap(item.value) ? ' Settings stand at the top level.' : '');
      throw new InputError(`${line}: "${key}" is not a setting.${hint}`);
    }
    const value = values[key];
    // Templates write null for a value that is not set, which must not become the token "null".
    const isNull = isScalar(item.value) && item.value.type === 'PLAIN' && /^(~|null)$/i.test(String(value));
    if (value !== '' && value !== null && !isNull) source.set(key, { value, place: `${line}: ${key}` });
  }
  return source;
}

/** Replaces each `tokenFile` and its like by the secret that the file holds. */
export function readSecrets(source: Source, settings: readonly Setting[]): Source {
  for (const { key, secret } of settings) {
    const file = secret ? source.get(`${key}File`) : undefined;
    if (!file) continue;
    const direct = source.get(key);
    if (direct) throw new InputError(`Give either ${direct.place} or ${file.place}, not both.`);
    const value = readText(String(file.value), file.place).replace(/\r?\n$/, '');
    if (value === '') throw new InputError(`${file.place}: the file ${String(file.value)} is empty.`);
    source.set(key, { value, place: file.place });
  }
  return source;
}

/** A variable and a secret file hold a list as its text, in YAML or JSON. */
export async function secretList(value: unknown, place: string): Promise<unknown> {
  if (typeof value !== 'string') return value;
  const { parse } = await import('yaml');
  try {
    return parse(value, { schema: 'failsafe', logLevel: 'error' });
  } catch (error) {
    // The error's own message quotes the text.
    const line = (error as YAMLError).linePos?.[0].line;
    throw new InputError(`${place}: ${line ? `line ${line}` : 'this'} is not valid YAML or JSON.`);
  }
}

function readText(path: string, what: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (cause) {
    throw new InputError(`Cannot read ${what}: ${(cause as Error).message}`, { cause });
  }
}

function suggestion(name: string, known: readonly string[]): string {
  const intended = intendedWord(name, known);
  return intended === undefined ? '' : ` Did you mean ${intended}?`;
}

function words(code: string): string {
  return code.toLowerCase().replaceAll('_', ' ');
}
