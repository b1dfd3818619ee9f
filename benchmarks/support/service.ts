import { randomUUID } from 'node:crypto';
import { freePort, type Running, scratchFolder, start } from '../../test/support/processes.js';

export type Served = Running & { url: string; prefix: string };

/** Starts a release's `bila serve` on new state: embedded, or with `brokers` on one partition. */
export async function serve(program: string, brokers?: string[], flags: string[] = []): Promise<Served> {
  const [port, prefix] = [await freePort(), `bench-${randomUUID().slice(0, 8)}`];
  const kafka = brokers ? ['--brokers', brokers.join(), '--topic-prefix', prefix, '--partitions', '1'] : [];
  const running = start(process.execPath, [
    program,
    'serve',
    '--port',
    `${port}`,
    '--state',
    scratchFolder(),
    ...kafka,
    ...flags,
  ]);
  const url = `http://127.0.0.1:${port}`;
  await running.until('ready service', async () => (await fetch(`${url}/readyz`)).ok);
  return Object.assign(running, { url, prefix });
}

/** The first series of that name. */
export async function metric({ url }: { url: string }, name: string): Promise<number> {
  const text = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^${name}(?:{.*})? (.+)$`, 'm').exec(text)![1]);
}

export async function post({ url }: { url: string }, body: string): Promise<void> {
  const response = await fetch(`${url}/v1/chunks`, { method: 'POST', body });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
}
