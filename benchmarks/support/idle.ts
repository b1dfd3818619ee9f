import { setTimeout as sleep } from 'node:timers/promises';
import { Crowd } from '../../dist/evaluation/simulation/crowd.js';
import { serveBila } from '../../test/support/cli.js';
import { scratchFolder } from '../../test/support/processes.js';
import { metric, post } from './service.js';

/** The share of a core that a service takes over so many seconds. A scrape counts against it. */
export async function loadOf(service: { url: string }, seconds: number): Promise<number> {
  const used = (): Promise<number> => metric(service, 'bila_process_cpu_seconds_total');
  const before = await used();
  await sleep(1000 * seconds);
  return ((await used()) - before) / seconds;
}

/** Of an embedded service that has a project, when no more votes come. */
export async function idleLoad(seconds: number): Promise<number> {
  const service = await serveBila(['--state', scratchFolder()]);
  for (const chunk of new Crowd({ tasks: 1000, workers: 30, votesPerTask: 5 }).chunks())
    await post(service, JSON.stringify(chunk));
  // Compiling and collecting go on for a moment after the last request.
  await loadOf(service, 2);
  const load = await loadOf(service, seconds);
  await service.stop();
  return load;
}
