// Runs the real, built command.
import { join } from 'node:path';
import { root } from '../../scripts/workspace.js';
import {
  freePort,
  type Result,
  run,
  type Running,
  type RunOptions,
  scratchFolder,
  start,
} from './processes.js';

export { freePort, type Result, type Running, scratchFolder, waitFor } from './processes.js';

export const bilaPath = join(root, 'dist/cli/main.js');

/** Runs `bila` to its end. A failure is a result, not an exception. */
export function runBila(args: string[], options?: RunOptions): Promise<Result> {
  return run(process.execPath, [bilaPath, ...args], options);
}

export function spawnBila(args: string[], options?: RunOptions): Running {
  return start(process.execPath, [bilaPath, ...args], options);
}

/** Starts `bila serve` on a free port, and waits until it is ready. Unless it is told, its folder is a new one. */
export async function serveBila(args: string[], options?: RunOptions): Promise<Running & { url: string }> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const service = spawnBila(['serve', '--port', String(port), ...args], { cwd: scratchFolder(), ...options });
  await service.until('ready service', async () => (await fetch(`${url}/readyz`)).ok);
  return Object.assign(service, { url });
}
