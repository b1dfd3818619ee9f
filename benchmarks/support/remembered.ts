import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprint } from '../../scripts/workspace.js';
import { cacheFolder } from '../../test/support/needs.js';

export interface Recipe<Input, Result> {
  /** Its folder in the cache. */
  name: string;
  /** The files that decide a result, from the top of the repository. */
  sources: string[];
  /** All else that decides it. */
  textsOf(input: Input): string[];
  make(inputs: Input[]): Promise<Result[]>;
}

/** Each input's result, which is made only if the cache lacks it. It is for a peer's labels: never for ours, nor for a time. */
export async function remembered<Input, Result>(
  inputs: Input[],
  { name, sources, textsOf, make }: Recipe<Input, Result>,
): Promise<Result[]> {
  const [folder, script] = [join(cacheFolder, name), fingerprint(sources)];
  mkdirSync(folder, { recursive: true });
  const paths = inputs.map((input) => {
    const hash = textsOf(input).reduce(
      (hash, text) => hash.update(text),
      createHash('sha256').update(script),
    );
    return join(folder, `${hash.digest('hex').slice(0, 24)}.json`);
  });
  const due = [...paths.keys()].filter((at) => !existsSync(paths[at]));
  const results = due.length > 0 ? await make(due.map((at) => inputs[at])) : [];
  for (const [at, result] of results.entries()) {
    // Another benchmark may be looking for the same one, and must not find half of it.
    const draft = join(folder, `${process.pid}.draft`);
    writeFileSync(draft, JSON.stringify(result));
    renameSync(draft, paths[due[at]]);
  }
  return paths.map((path) => JSON.parse(readFileSync(path, 'utf8')) as Result);
}
