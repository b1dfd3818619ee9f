import { InputError } from '../../messages/errors.js';
import { conflictIn, layered, type SettingsInput, settingsSchema } from '../../messages/settings.js';
import { checkClasses, isFields } from './field.js';
import { DecodeError } from '../decode-error.js';
import { parseJson } from '../json.js';

const partialSettings = settingsSchema.partial();

/** A chunk's settings. Throws `DecodeError`. */
export function checkSettings(value: unknown): SettingsInput {
  const plain = plainSettings(value);
  const result = partialSettings.safeParse(plain);
  if (!result.success) {
    const { path, message } = result.error.issues[0];
    throw new DecodeError(`${['settings', ...path].join('.')}: ${message}`.slice(0, 500), 'settings');
  }
  // The schema would drop this key without a word.
  const { costs = {} } = plain as SettingsInput;
  if ([costs, ...Object.values(costs)].some((row) => Object.hasOwn(row, '__proto__'))) {
    throw new DecodeError('settings.costs: a class named "__proto__" cannot have costs', 'settings');
  }
  return Object.fromEntries(Object.entries(result.data).filter(([, setting]) => setting !== undefined));
}

/** Avro carries settings as JSON text, so that a new setting needs no new schema. Classes are as in a chunk. */
function plainSettings(value: unknown): unknown {
  try {
    const given = typeof value === 'string' ? parseJson(value) : value;
    if (!isFields(given) || given.classes === undefined) return given;
    return { ...given, classes: checkClasses(given.classes, 'classes') };
  } catch (error) {
    throw error instanceof DecodeError ? new DecodeError(`settings: ${error.message}`, 'settings') : error;
  }
}

/** Throws `InputError` if the settings that a process starts with cannot hold together. */
export function refuseConflict(given: SettingsInput, whose = ''): void {
  const settings = layered(given);
  const conflict = conflictIn(settings, settings.classes.length > 0 ? settings.classes : undefined);
  if (conflict) throw new InputError(`In the settings${whose}, ${conflict}.`);
}
