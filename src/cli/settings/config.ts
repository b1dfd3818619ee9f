import { type Command, Option } from 'commander';
import { z } from 'zod';
import { type Defaults, defaultsOf } from '../../messages/defaults.js';
import { InputError } from '../../messages/errors.js';
import { DEFAULT_SETTINGS, type SettingsInput, settingsSchema } from '../../messages/settings.js';
import { refuseConflict } from '../../formats/checks/settings.js';
import { type KafkaSettings, kafkaSettingsSchema } from '../../kafka/settings.js';
import { BACKEND_CHOICES } from '../../model/backend.js';
import { type ServerSettings, serverSettingsSchema } from '../../server/settings.js';
import { LOG_LEVELS, type LogLevel } from '../terminal/log.js';
import {
  type Environment,
  fromFile,
  fromVariables,
  readSecrets,
  secretList,
  type Source,
} from './sources.js';
import { coerce, essence, type Setting, settingOf } from './setting.js';

const processSchema = z.strictObject({
  backend: z.enum(BACKEND_CHOICES).default('auto').describe('What TensorFlow.js computes on.'),
  logLevel: z.enum(LOG_LEVELS).default('info').describe('The least level that is logged.'),
});

/** A project is closed by a chunk, or by name. As a default for all, it would refuse every vote. */
const commonSchema = settingsSchema.omit({ closed: true });

const defaultsSchema = commonSchema.extend({
  projects: z
    .record(z.string(), settingsSchema.partial())
    .describe('Settings of single projects, by name. They win over those of every project.'),
});

export interface Config {
  /** Only what the user gave. The engine has the defaults. */
  engine: Defaults;
  backend: (typeof BACKEND_CHOICES)[number];
  logLevel: LogLevel;
  server: ServerSettings;
  kafka: KafkaSettings;
}

const GROUPS = {
  engine: { heading: 'Projects:', fields: { ...commonSchema.shape, backend: processSchema.shape.backend } },
  projects: { heading: 'Projects:', fields: { projects: defaultsSchema.shape.projects } },
  server: { heading: 'Service:', fields: serverSettingsSchema.shape },
  kafka: { heading: 'Kafka:', fields: kafkaSettingsSchema.shape },
  log: { heading: 'Options:', fields: { logLevel: processSchema.shape.logLevel } },
};

type Group = keyof typeof GROUPS;
type Key = keyof typeof commonSchema.shape | keyof ServerSettings | keyof KafkaSettings | 'backend';

/** Every setting. They share one flat name space, and each secret has a twin that names a file. */
export const SETTINGS: readonly (Setting & { group: Group })[] = (Object.keys(GROUPS) as Group[]).flatMap(
  (group) =>
    Object.entries<z.ZodType>(GROUPS[group].fields).flatMap(([key, schema]) => {
      const setting = Object.assign(settingOf(key, schema), { group });
      if (!setting.secret) return [setting];
      const file = z
        .string()
        .describe(`${schema.description} Read from this file, or from ${setting.variable}.`);
      return [setting, Object.assign(settingOf(`${key}File`, file), { group })];
    }),
);

/** The flags that `withSettings` made. A command's own flag of the same name is none of our business. */
const generated = new WeakMap<Option, Setting>();

/** Gives a command `--config`, `--log-level`, and a flag for each setting or group of settings named. */
export function withSettings(command: Command, ...wanted: (Group | Key)[]): Command {
  const declared = (flag: string): boolean => command.options.some((option) => option.long === flag);
  const names = new Set<string>(['log', ...wanted, ...wanted.map((key) => `${key}File`)]);
  if (!declared('--config')) command.option('--config <file>', 'A YAML file of settings.');
  for (const setting of SETTINGS) {
    if (setting.secret || declared(setting.flag)) continue;
    if (!names.has(setting.key) && !names.has(setting.group)) continue;
    const option = new Option(`${setting.flag} ${placeholder(setting)}`, help(setting));
    generated.set(option, setting);
    command.addOption(
      option.helpGroup(names.has(setting.group) ? GROUPS[setting.group].heading : 'Options:'),
    );
  }
  return command;
}

/** The settings of a command that is running: its flags, then `BILA_*` variables, then the YAML file. */
export async function loadConfig(command: Command, environment: Environment = process.env): Promise<Config> {
  const flags: Source = new Map();
  for (const option of command.options) {
    const setting = generated.get(option);
    const value: unknown = command.getOptionValue(option.attributeName());
    if (setting && value !== undefined) flags.set(setting.key, { value, place: setting.flag });
  }
  const path = (command.getOptionValue('config') as string | undefined) ?? environment.BILA_CONFIG;
  const sources = [flags, fromVariables(environment, SETTINGS)];
  if (path) sources.push(await fromFile(path, SETTINGS));

  const values = new Map<string, unknown>();
  for (const source of sources) {
    for (const { key } of SETTINGS) if (values.has(key)) source.delete(`${key}File`);
    readSecrets(source, SETTINGS);
    for (const setting of SETTINGS) {
      const given = source.get(setting.key);
      if (!given || values.has(setting.key)) continue;
      const isList = setting.secret && setting.shape.type === 'array';
      const value = isList ? await secretList(given.value, given.place) : given.value;
      values.set(setting.key, checked(setting, value, given.place));
    }
  }
  const part = ({ shape }: z.ZodObject): object =>
    Object.fromEntries([...values].filter(([key]) => key in shape));
  return {
    ...processSchema.parse(part(processSchema)),
    engine: consistent(part(defaultsSchema)),
    server: serverSettingsSchema.parse(part(serverSettingsSchema)),
    kafka: kafkaSettingsSchema.parse(part(kafkaSettingsSchema)),
  };
}

function consistent(defaults: Defaults): Defaults {
  refuseConflict(defaults);
  for (const project of Object.keys(defaults.projects ?? {})) {
    refuseConflict(defaultsOf(project, defaults), ` of the project ${JSON.stringify(project)}`);
  }
  return defaults;
}

function checked(setting: Setting, raw: unknown, place: string): unknown {
  const value = coerce(raw, setting.shape);
  const { error } = setting.schema.safeParse(value);
  if (!error) return value;
  const [{ path, message }] = error.issues;
  // A URL may hold a password.
  const shown = typeof raw === 'string' && !setting.secret && !raw.includes('@') ? ` cannot be "${raw}"` : '';
  throw new InputError(`${place}${shown}${path.length > 0 ? ` at ${path.join('.')}` : ''}: ${message}`);
}

const PLACEHOLDERS: [RegExp, string][] = [
  [/File$/, 'file'],
  [/Url$/, 'url'],
  [/^state$/, 'path'],
  [/^host$/, 'address'],
  [/^brokers$/, 'host:port,...'],
];

function placeholder({ key, shape }: Setting): string {
  const { type, items } = essence(shape);
  const word = PLACEHOLDERS.find(([pattern]) => pattern.test(key))?.[1];
  if (word) return `<${word}>`;
  if (type === 'boolean') return '[true|false]';
  if (type === 'number' || type === 'integer') return '<number>';
  const inner = (items as { type?: string } | undefined)?.type;
  if (type === 'array' && inner !== 'array' && inner !== 'object') return '<a,b>';
  return type === 'string' ? '<name>' : '<json>';
}

/** The value that a setting has when it is not given. */
export function defaultOf({ key, shape }: Setting): unknown {
  return shape.default ?? DEFAULT_SETTINGS[key as keyof SettingsInput];
}

function help(setting: Setting): string {
  const choices = essence(setting.shape).enum?.join(', ');
  const fallback = JSON.stringify(defaultOf(setting) ?? null).replaceAll('"', '');
  const notes = [choices, !['null', '[]', '{}', ''].includes(fallback) && `default: ${fallback}`].filter(
    Boolean,
  );
  return `${setting.shape.description ?? ''}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
}
