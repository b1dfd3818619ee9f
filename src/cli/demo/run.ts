import type { Command } from 'commander';
import type { Chunk, Vote } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import type { AlertRecord } from '../../messages/records.js';
import { Crowd } from '../../evaluation/simulation/crowd.js';
import { DEMO_CROWD, DEMO_TASKS } from '../../evaluation/simulation/demo-crowd.js';
import { findings } from '../../evaluation/simulation/findings.js';
import { batches } from '../../evaluation/order.js';
import { serverSettingsSchema } from '../../server/settings.js';
import { each } from '../../service/scheduler.js';
import type { Service } from '../../service/service.js';
import { loadConfig } from '../settings/config.js';
import { account, alertLines, farewell, invitation } from './account.js';
import { DemoJob } from './job.js';
import { createLog } from '../terminal/log.js';
import { startProgress } from '../terminal/progress.js';
import { stopSignal } from '../terminal/signals.js';
import { startService } from '../start-service.js';
import { count } from '../terminal/text-table.js';

export interface DemoFlags {
  watch?: boolean;
  port: number;
  rate: number;
}

const PROJECT = 'demo';
const CHUNK_VOTES = 500;

export async function demo(flags: DemoFlags, command: Command): Promise<void> {
  const config = await loadConfig(command);
  if (config.engine.model === 'bila-wa') {
    throw new InputError("bila-wa takes two classes, and the demo's crowd has three. Choose another model.");
  }
  // Settings meant for a real service must not lead simulated votes to its brokers or its state.
  const server = serverSettingsSchema.parse({ port: flags.port });
  const kafka = { ...config.kafka, brokers: undefined };
  const log = await createLog(config.logLevel === 'info' ? 'warn' : config.logLevel);
  const running = await startService({ ...config, server, kafka }, log);
  const { service, url } = running;
  try {
    const crowd = new Crowd({ ...DEMO_CROWD, seed: config.engine.seed });
    const stream = crowd.votes();
    const votes = Array.from(
      { length: DEMO_TASKS * DEMO_CROWD.votesPerTask },
      () => stream.next().value as Vote,
    );
    const alerts: AlertRecord[] = [];
    service.subscribe?.(({ revisions }) =>
      each(revisions, (revision) => {
        if (revision.key[0] === 'alert') alerts.push(revision.record() as AlertRecord);
      }),
    );

    const start = performance.now();
    await send(service, { classes: crowd.classes });
    await sendAll(service, votes);
    const seconds = (performance.now() - start) / 1000;
    const found = await service.read(PROJECT, (view) => findings(view!, crowd, votes));
    process.stdout.write(account(found, alerts.splice(0), seconds));
    if (!flags.watch) return void process.stdout.write(farewell());

    const stopping = new AbortController();
    void stopSignal().then(() => stopping.abort());
    // Known answers come only now, so that the account above owes nothing to them.
    const job = new DemoJob(url, PROJECT, crowd);
    await job.open();
    process.stdout.write(invitation(url, PROJECT, flags.rate));
    await job.run(flags.rate, stopping.signal, () => process.stdout.write(alertLines(alerts.splice(0))));
  } finally {
    await running.stop();
  }
}

function* chunksOf(votes: Iterable<Vote>, size: number): Generator<Chunk> {
  for (const batch of batches(votes, size)) yield { project: PROJECT, votes: batch };
}

async function sendAll(service: Service, votes: Vote[]): Promise<void> {
  let sent = 0;
  const progress = startProgress(
    () => sent / votes.length,
    () => `${count(sent)} votes`,
  );
  try {
    for (const chunk of chunksOf(votes, CHUNK_VOTES)) {
      sent += await send(service, chunk);
      progress.tick();
    }
    await send(service, { flush: true });
  } finally {
    progress.stop();
  }
}

async function send(service: Service, chunk: Partial<Chunk>): Promise<number> {
  const { accepted, rejected } = await service.submit(
    Buffer.from(JSON.stringify({ project: PROJECT, ...chunk })),
  );
  if (rejected.length > 0) throw new Error(`The service refused a simulated vote: ${rejected[0].message}`);
  return accepted;
}
