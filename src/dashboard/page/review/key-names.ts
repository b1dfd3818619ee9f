/** U undoes, S skips and E edits. */
export const CHOICE_KEYS = [...'1234567890abcdfghijklmnopqrtvwxyz'];

/** A class that is named as a key has that key, or pressing 1 would answer “0”. The others take those that are left. */
export function keysOf(names: readonly string[]): Map<string, string | undefined> {
  const free = new Set(CHOICE_KEYS);
  const keys = new Map(
    names.map((name) => [name, free.delete(name.toLowerCase()) ? name.toLowerCase() : undefined]),
  );
  const rest = free.values();
  for (const [name, key] of keys) if (!key) keys.set(name, rest.next().value);
  return keys;
}
