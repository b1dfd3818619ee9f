import { setTimeout as sleep } from 'node:timers/promises';
import { Crowd } from '../../dist/evaluation/simulation/crowd.js';
import { serveBila } from '../../test/support/cli.js';
import { scratchFolder } from '../../test/support/processes.js';

/** The share of a core that a service takes when it has a project and no more votes come. Two scrapes count against it. */
export async function idleLoad(seconds: number): Promise<number> {
  const service = await serveBila(['--state', scratchFolder()]);
  for (const chunk of new Crowd({ tasks: 1000, workers: 30, votesPerTask: 5 }).chunks()) {
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(chunk),
    };
    const reply = await fetch(`${service.url}/v1/chunks`, request);
    if (!reply.ok) throw new Error(`The service refused a chunk: ${await reply.text()}`);
  }
  const used = async (): Promise<number> => {
    const metrics = await (await fetch(`${service.url}/metrics`)).text();
    return Number(/^\w*process_cpu_seconds_total (\S+)/m.exec(metrics)![1]);
  };
  // Compiling and collecting go on for a moment after the last request.
  await used();
  await sleep(2000);
  const before = await used();
  await sleep(1000 * seconds);
  const load = ((await used()) - before) / seconds;
  await service.stop();
  return load;
}
