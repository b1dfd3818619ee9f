// Faults among three million votes on three brokers, and a rolling upgrade: votes lost, votes doubled, and the time to recover.
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../src/model/random.js';
import { Fleet, type Instance } from '../test/kafka/support/fleet.js';
import { startCluster } from '../test/support/broker.js';
import { cleanUp } from '../test/support/processes.js';
import { rollingUpgrade } from './cases/upgrade.js';
import { RELEASE } from './support/release.js';
import { quantile } from './support/quantile.js';
import { count, progress, quick, Report, seconds } from './support/report.js';

const PLAN = { partitions: 4, chunkVotes: 100, workers: 200, seed: 1, sessionMs: 2000, stateSegmentMs: 5000 };
const CHUNKS_A_FAULT = 100;

const report = new Report('chaos');
const random = new Random(PLAN.seed);
progress('starting three brokers');
const cluster = await startCluster({
  nodes: 3,
  routes: 3,
  properties: { 'broker.session.timeout.ms': 3000 },
});
const fleet = await Fleet.open({ ...PLAN, brokers: cluster.brokers, routes: cluster.routes });

const pick = <T>(choices: Iterable<T>): T => [...choices][random.below([...choices].length)];
const victim = (): Instance => pick(fleet.instances);

/** It ends while the heir fences, restores or commits. */
async function takeover(zombie: Instance): Promise<void> {
  const heir = [...fleet.instances].find((instance) => instance !== zombie)!;
  await fleet.until('a takeover', () => fleet.held(heir).length === PLAN.partitions, 10);
  await sleep(random.below(1000));
}

/** A fault strikes under load. It returns how to mend it, which is done only once the service has recovered. */
interface Fault {
  name: string;
  times: number;
  strike(): Promise<() => Promise<unknown>>;
}

const FAULTS: Fault[] = [
  {
    name: '`kill -9` of an instance',
    times: 55,
    async strike() {
      await fleet.end(victim(), 'SIGKILL');
      return () => fleet.join();
    },
  },
  {
    name: 'An instance frozen past its session, and resumed',
    times: 35,
    async strike() {
      const zombie = victim();
      zombie.child.kill('SIGSTOP');
      await takeover(zombie);
      zombie.child.kill('SIGCONT');
      return async () => {};
    },
  },
  {
    name: 'An instance leaves on SIGTERM',
    times: 35,
    async strike() {
      const { code, stderr } = await fleet.end(victim(), 'SIGTERM');
      if (code !== 0) throw new Error(`An instance exited with ${code}:\n${stderr}`);
      return () => fleet.join();
    },
  },
  {
    name: 'An instance joins',
    times: 25,
    async strike() {
      const newcomer = await fleet.join();
      // A process needs longer to start than the load lasts, so it is kept up until the handover.
      await fleet.until(
        'a handover',
        async () => (await fleet.send(1), fleet.held(newcomer).length > 0),
        100,
      );
      return () => fleet.end(victim(), 'SIGTERM');
    },
  },
  {
    name: 'An instance cut off from every broker, past its session',
    times: 35,
    async strike() {
      const zombie = victim();
      const heal = zombie.route!.cut();
      await takeover(zombie);
      heal();
      return async () => {};
    },
  },
  {
    name: "One broker's requests or answers held up for as long as 3 s",
    times: 35,
    async strike() {
      const heal = victim().route!.cut(
        [random.below(cluster.nodes.length)],
        [pick(['requests', 'answers'] as const)],
      );
      await sleep(random.below(3000));
      heal();
      return async () => {};
    },
  },
  {
    name: "An instance's connections broken five times, with what was in them",
    times: 30,
    async strike() {
      const { route } = victim();
      for (let breaks = 0; breaks < 5; breaks++) await sleep(random.below(100)).then(() => route!.reset());
      return async () => {};
    },
  },
  {
    name: 'A delay of 50 to 250 ms each way',
    times: 30,
    async strike() {
      const { route } = victim();
      route!.delayMs = 50 + random.below(200);
      return async () => (route!.delayMs = 0);
    },
  },
  ...(['kill', 'stop'] as const).map((how) => ({
    name: how === 'kill' ? '`kill -9` of a broker' : 'A broker shuts down',
    times: 10,
    async strike() {
      const broker = pick(cluster.nodes);
      await broker[how]();
      return () => broker.start().then(() => fleet.replicated());
    },
  })),
];

const schedule = FAULTS.flatMap((fault) => Array<Fault>(quick ? 1 : fault.times).fill(fault))
  .map((fault) => ({ fault, place: random.below(2 ** 30) }))
  .sort((a, b) => a.place - b.place);
const recoveries = new Map(FAULTS.map((fault) => [fault, [] as number[]]));

try {
  progress(`a rolling upgrade from ${RELEASE.version}`);
  const upgrade = await rollingUpgrade({ ...PLAN, brokers: cluster.brokers }, quick ? 100 : 1000);
  progress(JSON.stringify(upgrade));
  await fleet.join();
  await fleet.join();
  for (const [index, { fault }] of schedule.entries()) {
    await fleet.settled();
    const early = 10 + random.below(CHUNKS_A_FAULT / 2);
    await fleet.send(early);
    const struck = performance.now();
    const [mend] = await Promise.all([fault.strike(), fleet.send(CHUNKS_A_FAULT - early)]);
    await fleet.caughtUp();
    const took = (performance.now() - struck) / 1000;
    recoveries.get(fault)!.push(took);
    progress(`${index + 1} of ${schedule.length}. ${fault.name}: ${seconds(took)}`);
    await mend();
  }
  progress('checking against one undisturbed fold');
  const { votes, lost, doubled, differences } = await fleet.verdict();

  await report.table(
    ['Faults', 'Votes', 'Votes lost', 'Votes doubled', "Records unlike the oracle's"],
    [[schedule.length, votes, lost, doubled, differences.length].map(count)],
  );
  await report.table(
    ['Fault', 'Times', 'Median time to recover', 'Longest'],
    [...recoveries].map(([{ name }, all]) => [
      name,
      all.length,
      seconds(quantile(all, 0.5)),
      seconds(Math.max(...all)),
    ]),
  );
  await report.text(
    `Two instances share ${PLAN.partitions} partitions on three brokers, with three replicas and a session of ` +
      `${PLAN.sessionMs / 1000} s. Each fault strikes among ${count(CHUNKS_A_FAULT * PLAN.chunkVotes)} votes. ` +
      'The time to recover runs from the fault until kcat has read the commit of every one of them. It includes ' +
      'noticing the fault, any start of a process, the restore and the backlog. Each instance reaches the brokers ' +
      'through TCP relays of its own, on loopback, which make the faults of the network.',
  );
  await report.table(
    ['Rolling upgrade', 'Votes', 'Votes lost', 'Votes doubled', 'Revisions repeated'],
    [
      [
        `From ${RELEASE.version}, under load`,
        ...[upgrade.votes, upgrade.lost, upgrade.doubled, upgrade.repeated].map(count),
      ],
    ],
  );
  await report.finish();
  for (const difference of differences.slice(0, 20)) console.error(difference);
  if (differences.length + upgrade.lost + upgrade.doubled + upgrade.repeated > 0) process.exitCode = 1;
} finally {
  await fleet.close();
  await cluster.close();
  await cleanUp();
}
