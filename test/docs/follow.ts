// Does what a page says, in a folder of its own, as a reader with the package installed would.
import { randomUUID } from 'node:crypto';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { bilaPath, freePort, type Running, scratchFolder } from '../support/cli.js';
import { run, type RunOptions, start } from '../support/processes.js';
import { textOf } from './pages.js';
import { canRun, type Statement, statementsOf } from './statements.js';

export interface Reader {
  brokers?: string[];
  /** The words that start the command, if not those of this build. */
  bila?: string[];
  cwd?: string;
  env?: RunOptions['env'];
}

/** The output that the page shows as text has to be the real one. */
export async function follow(page: string, brokers: string[] = []): Promise<void> {
  const printed = await carryOut(statementsOf(page).filter(canRun), { brokers });
  let real = textOf(page);
  for (const [{ output }, stdout] of [...printed].reverse())
    if (output) real = real.slice(0, output.start) + stdout.trimEnd() + real.slice(output.end);
  await expect(real).toMatchFileSnapshot(join(root, page), 'run `npx vitest run test/docs --update`');
}

/**
 * Gives what each statement printed, but for those that start or stop a service.
 * Port 8080 and its neighbours become free ports, and the broker and the topics become the test's own.
 */
export async function carryOut(statements: Statement[], reader: Reader): Promise<Map<Statement, string>> {
  const { brokers = [], cwd = readersFolder() } = reader;
  const printed = new Map<Statement, string>();
  const ports = new Map<string, number>();
  for (const port of ['8080', '8081', '8082']) ports.set(port, await freePort());
  const prefix = `docs-${randomUUID().slice(0, 8)}`;
  const tools = toolsFolder(reader.bila);
  const env = {
    ...reader.env,
    PATH: tools + delimiter + (reader.env ?? process.env).PATH,
    CURL_HOME: tools,
    BILA_PORT: String(ports.get('8080')),
    BILA_TOPIC_PREFIX: prefix,
  };
  let exported = '';
  const shell = (text: string): string[] => [
    ...['-e', '-c'],
    (exported + text)
      .replace(/\b808[012]\b/g, (port) => String(ports.get(port)))
      .replaceAll('localhost:9092', brokers.join())
      .replace(/\bbila\.(?=votes|labels|workers|alerts|rejected|state)/g, `${prefix}.`),
  ];

  const services = new Map<string, Running>();
  const stopAll = async (): Promise<void> => {
    await Promise.all([...services.values()].map((service) => service.stop()));
    services.clear();
  };
  const serve = async (text: string): Promise<void> => {
    const port = /--port (\d+)/.exec(text)?.[1] ?? '8080';
    await services.get(port)?.stop();
    const service = start('bash', shell(text.replace(/&\s*(#.*)?\n$/, '')), { cwd, env, group: true });
    services.set(port, service);
    await service.until(text, async () => (await fetch(`http://127.0.0.1:${ports.get(port)}/readyz`)).ok);
  };

  try {
    for (const statement of statements) {
      const { text, commands, shown } = statement;
      const [[program, command]] = commands;
      if (program === 'export') exported += text;
      else if (program === 'kill') await stopAll();
      else if (program === 'bila' && command === 'serve') await serve(text);
      else {
        const onKafka = text.includes('localhost:9092');
        const isClient = /\b(curl|bila produce|bila consume)\b/.test(text);
        if (isClient && services.size === 0)
          await serve(`bila serve${onKafka ? ' --brokers localhost:9092' : ''}`);
        // A pipeline's status is that of its last command, so an error earlier in it shows only by its words.
        const { code, stdout, stderr } = await run('bash', shell(text), { cwd, env, group: true });
        expect([code, stderr], text).toEqual([0, expect.not.stringMatching(/^(error|curl): /m)]);
        if (shown) expect(JSON.parse(stdout), text).toMatchObject(JSON.parse(shown));
        printed.set(statement, stdout);
      }
    }
  } finally {
    await stopAll();
  }
  return printed;
}

/** The files that examples take for granted. */
export function readersFolder(tasks = 120): string {
  const crowd = new Crowd({ tasks, workers: 8, votesPerTask: 4, classes: ['cat', 'dog'] });
  const csv = (rows: object[]): string => [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n');
  const votes = Array.from(crowd.votes(), ({ task, worker, label }) => ({ task, worker, label }));
  const truth = Array.from(crowd.truth(), ({ task, label }) => ({ task, label }));
  const files = {
    'votes.csv': votes,
    'monday.csv': votes.slice(0, 200),
    'tuesday.csv': votes.slice(200),
    'gold.csv': truth.slice(0, 20),
    'audits.csv': truth.slice(20, 80),
    'predictions.csv': truth,
    'my-job/votes.csv': votes,
    'my-job/truth.csv': truth,
    'sets/one/votes.csv': votes,
    'sets/one/truth.csv': truth,
  };
  const folder = scratchFolder();
  for (const [path, rows] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), csv(rows));
  }
  cpSync(join(root, 'config'), join(folder, 'config'), { recursive: true });
  return folder;
}

/** `bila`, and settings that make curl fail on an HTTP error. */
export function toolsFolder(bila = [process.execPath, bilaPath]): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'bila'), `#!/bin/sh\nexec "${bila.join('" "')}" "$@"\n`, { mode: 0o755 });
  writeFileSync(join(folder, '.curlrc'), 'fail\nsilent\nshow-error\nnoproxy = "*"\n');
  return folder;
}
