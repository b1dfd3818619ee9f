import { resolve } from 'node:path';
import { dashboardRoutes } from '../dashboard/routes.js';
import { DEFAULT_SETTINGS } from '../messages/settings.js';
import { chooseBackend } from '../model/backend.js';
import { Metrics } from '../server/metrics/metrics.js';
import { startServer } from '../server/server.js';
import type { Log } from '../service/log.js';
import type { Observer } from '../service/observer.js';
import type { Service } from '../service/service.js';
import type { Config } from './settings/config.js';

export interface Running {
  url: string;
  service: Service;
  /** Finishes the batch in hand, answers for it, and stops listening. */
  stop(): Promise<void>;
}

/**
 * Starts a service behind its HTTP server: on Kafka if the settings name brokers, and embedded if not.
 * An embedded service with no `state` keeps nothing.
 */
export async function startService(config: Config, log: Log): Promise<Running> {
  const metrics = new Metrics();
  // First, so that probes are answered during a restore.
  const server = await startServer(undefined, {
    ...config.server,
    metrics,
    log,
    pages: dashboardRoutes(config.server.contentOrigins),
  });
  try {
    const model = config.engine.model ?? DEFAULT_SETTINGS.model;
    const others = Object.values(config.engine.projects ?? {}).flatMap((own) => own.model ?? []);
    const backend = await chooseBackend(config.backend, model, ...others);
    log.info(
      { model, backend },
      `New projects get the model ${model}. TensorFlow.js runs on its ${backend} backend.`,
    );
    const mode = config.kafka.brokers ? 'kafka' : 'embedded';
    metrics.running(mode, backend);
    const service = await (mode === 'kafka'
      ? onKafka(config, metrics, log, server.advertisedUrl)
      : embedded(config, metrics, log));
    server.attach(service);
    log.info({ url: server.url }, `Listening on ${server.url}`);
    return { url: server.url, service, stop: () => service.stop().finally(() => server.close()) };
  } catch (error) {
    await server.close();
    throw error;
  }
}

async function onKafka(
  { kafka, engine, server }: Config,
  observer: Observer,
  log: Log,
  url: string,
): Promise<Service> {
  const { startKafkaService } = await import('../kafka/kafka-service.js');
  return startKafkaService({
    kafka,
    settings: engine,
    observer,
    log,
    url,
    scratch: server.state,
    requireProject: server.requireProject,
  });
}

async function embedded({ engine, server }: Config, observer: Observer, log: Log): Promise<Service> {
  const { startEmbeddedService } = await import('../embedded/embedded-service.js');
  const { DiskStore } = await import('../store/disk-store.js');
  const state = server.state && resolve(server.state);
  const store = state ? DiskStore.open(state) : DiskStore.scratch();
  if (state) log.info({ state }, `The state is in ${state}`);
  return startEmbeddedService({
    store,
    settings: engine,
    observer,
    log,
    requireProject: server.requireProject,
  });
}
