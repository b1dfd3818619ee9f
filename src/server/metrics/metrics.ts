import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { StepWatcher } from '../../engine/aggregator.js';
import { REJECT_REASONS, type RejectReason } from '../../messages/outcome.js';
import type { ProjectTotals } from '../../messages/project-view.js';
import { LABEL_STATUSES } from '../../messages/records.js';
import type { Commit, Observer, RecordSummary } from '../../service/observer.js';
import { Throughput } from './throughput.js';
import type { Service } from '../../service/service.js';
import { ProjectMetrics } from './project-metrics.js';
import { VERSION } from '../../service/version.js';

const QUICK = [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
const SLOW = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800];
const CONFIDENCES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1];

/** Gauges named like counters, which promtool refuses, and figures from a timer that would keep an idle process awake. */
const UNWANTED_DEFAULTS = /_active_\w+_total$|_eventloop_lag_\w+_seconds$/;

/** What a service reports, as Prometheus metrics. */
export class Metrics implements Observer {
  readonly throughput = new Throughput();
  readonly #registry = new Registry();
  readonly #projects = new ProjectMetrics(this.#registry);
  readonly #rejected = this.#counter(
    'rejected',
    'Messages and items of a chunk that did not count.',
    'reason',
  );
  readonly #warnings = this.#counter(
    'input_warnings',
    'Messages that counted, but seem to have free text for labels, or a project in a field that is not read.',
  );
  readonly #published = this.#counter('labels_published', 'Labels published, revisions included.', 'status');
  readonly #failures = this.#counter('commit_failures', 'Transactions that failed.');
  readonly #requests = this.#counter('http_requests', 'HTTP requests answered.', 'route', 'status');
  readonly #info = this.#gauge(
    'info',
    'Always 1. Its labels say what is running.',
    'version',
    'mode',
    'backend',
  );
  readonly #ready = this.#gauge('ready', '1 when ready, and 0 while restoring or stopping.');
  readonly #loss = this.#gauge('loss', 'The loss of the latest training step, in any project.');
  readonly #lag = this.#gauge('consumer_lag', 'Input messages that are not yet folded.', 'partition');
  readonly #fetched = this.#gauge(
    'last_fetch_timestamp_seconds',
    'On Kafka: when the brokers last answered a fetch, even an empty one.',
    'partition',
  );
  readonly #advanced = this.#gauge(
    'last_commit_timestamp_seconds',
    'When the partition last committed, or else was opened.',
    'partition',
  );
  readonly #stateBytes = this.#gauge('state_bytes', 'The size of the local state.', 'partition');
  readonly #confidence = this.#histogram(
    'label_confidence',
    'The confidence of published labels.',
    CONFIDENCES,
  );
  readonly #step = this.#histogram('step_seconds', 'The time of a training step.', QUICK);
  readonly #commit = this.#histogram('commit_seconds', 'The time of a commit.', QUICK);
  readonly #restore = this.#histogram('restore_seconds', 'The time to open or restore a store.', SLOW);
  readonly #latency = this.#histogram(
    'vote_to_label_seconds',
    'From the arrival of a chunk of votes to the commit of its labels.',
    SLOW,
  );

  constructor() {
    // A gauge begins at 0, which no step has reached.
    this.#loss.remove({});
    for (const reason of REJECT_REASONS) this.#rejected.inc({ reason }, 0);
    for (const status of LABEL_STATUSES) this.#published.inc({ status }, 0);
    collectDefaultMetrics({
      register: this.#registry,
      prefix: 'bila_',
      eventLoopMonitoringPrecision: 3_600_000,
    });
    for (const { name } of this.#registry.getMetricsAsArray()) {
      if (UNWANTED_DEFAULTS.test(name)) this.#registry.removeSingleMetric(name);
    }
  }

  readonly watchStep: StepWatcher = () => {
    const began = performance.now();
    return (loss) => {
      this.#step.observe((performance.now() - began) / 1000);
      this.#loss.set(loss);
    };
  };

  committed({ seconds, chunks, rejected, warnings }: Commit): void {
    this.#commit.observe(seconds);
    this.#warnings.inc(warnings);
    for (const chunk of chunks) {
      this.#projects.count(chunk);
      if (chunk.votes > 0) this.throughput.count(chunk.project, chunk.votes);
      if (chunk.votes > 0) this.#latency.observe(chunk.latencySeconds);
    }
    for (const [reason, count] of Object.entries(rejected)) this.#rejected.inc({ reason }, count);
  }

  published(summary: RecordSummary): void {
    if (summary.type === 'alert') return this.#projects.countAlert(summary);
    this.#published.inc({ status: summary.status });
    this.#confidence.observe(summary.confidence);
  }

  refused(reason: RejectReason): void {
    this.#rejected.inc({ reason });
  }

  commitFailed(): void {
    this.#failures.inc();
  }

  project(project: string, totals: ProjectTotals | undefined): void {
    this.#projects.hold(project, totals);
    if (totals) this.throughput.count(project, 0);
    else this.throughput.forget(project);
  }

  lag(partition: number, records: number | undefined): void {
    setPartition(this.#lag, partition, records);
  }

  fetched(partition: number, time: number | undefined): void {
    setPartition(this.#fetched, partition, time && time / 1000);
  }

  advanced(partition: number, time: number | undefined): void {
    setPartition(this.#advanced, partition, time && time / 1000);
  }

  stateSize(partition: number, bytes: number | undefined): void {
    setPartition(this.#stateBytes, partition, bytes);
  }

  restored(seconds: number): void {
    this.#restore.observe(seconds);
  }

  running(mode: 'embedded' | 'kafka', backend: string): void {
    this.#info.set({ version: VERSION, mode, backend }, 1);
  }

  /** `route` is the route's template, never the path that was asked for. */
  answered(route: string, status: number): void {
    this.#requests.inc({ route, status });
  }

  /** A scrape, in Prometheus's text format. */
  async text(service: Service): Promise<string> {
    await this.#projects.collect(service);
    this.#ready.set(Number(service.ready()));
    return this.#registry.metrics();
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `bila_${name}_total`, help, labelNames, registers: [this.#registry] });
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `bila_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #histogram(name: string, help: string, buckets: number[]): Histogram {
    return new Histogram({ name: `bila_${name}`, help, buckets, registers: [this.#registry] });
  }
}

function setPartition(gauge: Gauge, partition: number, value: number | undefined): void {
  if (value === undefined) gauge.remove({ partition });
  else gauge.set({ partition }, value);
}
