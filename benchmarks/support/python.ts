import { join } from 'node:path';
import { root } from '../../scripts/workspace.js';
import { output } from '../../test/support/processes.js';
import { pythonPath } from '../../test/support/python.js';

export const REQUIREMENTS = 'benchmarks/python/requirements.txt';

/** Runs a script of benchmarks/python, with JSON in and out. The first call installs its packages from PyPI. */
export async function python<Result>(
  script: string,
  input: unknown,
  requirements = REQUIREMENTS,
): Promise<Result> {
  const interpreter = await pythonPath(requirements);
  // Where these are set they hold numpy to an old kernel, which would be unfair to the peer.
  const env = { OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const args = ['-B', join(root, 'benchmarks/python', script)];
  return JSON.parse((await output(interpreter, args, { env, input: JSON.stringify(input) })) || 'null');
}
