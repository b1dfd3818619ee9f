// The command of any release, and what a service of it holds.
import { freePort, run, type Result, type Running, start } from '../support/processes.js';

export type Service = Running & { url: string };

export const bila = (main: string, args: string[], input?: string): Promise<Result> =>
  run(process.execPath, [main, ...args], { input: input ?? '' });

export async function launch(main: string, args: string[]): Promise<Service> {
  const port = await freePort();
  const service = start(process.execPath, [main, 'serve', '--port', String(port), ...args]);
  return Object.assign(service, { url: `http://127.0.0.1:${port}` });
}

export async function serve(main: string, args: string[]): Promise<Service> {
  const service = await launch(main, args);
  await service.until('ready service', async () => (await fetch(`${service.url}/readyz`)).ok);
  return service;
}

export async function get({ url }: Service, ...path: string[]) {
  const answer = await fetch(`${url}/v1/${path.map(encodeURIComponent).join('/')}`);
  if (!answer.ok) throw new Error(`${answer.url}: ${await answer.text()}`);
  return answer.json();
}
