// Senders and queries that wait, on the cluster in memory.
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Projects } from '../../src/engine/projects.js';
import { WAIT_MS } from '../../src/kafka/tickets.js';
import { BrokerError } from '../../src/kafka/transport.js';
import { BusyError, NotOwnerError } from '../../src/service/service.js';
import { vote } from '../server/support.js';
import { endSimulation, Simulation } from './support/simulation.js';
import { projectAt } from './support/workload.js';

afterEach(endSimulation);

const PROJECTS = [projectAt(0, 2), projectAt(1, 2)];
const [project] = PROJECTS;

async function started(instances, setup = {}) {
  const scene = new Simulation(1, setup);
  const nodes = Array.from({ length: instances }, () => scene.start());
  await scene.pass(5000);
  await scene.until('readiness', () => nodes.every(({ service }) => service.ready()));
  const delegate = (url, bytes) => nodes.find((node) => node.url === url).service.count(bytes, delegate);
  const count = (message, node = nodes[0]) =>
    node.service.count(Buffer.from(JSON.stringify(message)), delegate);
  return { scene, nodes, count };
}

const labelsIn = ({ changed }) =>
  changed.revisions.map((revision) => revision.record()).filter(({ type }) => type === 'label');

test("the answer has the engine's rejections, and the records that the topic got", async () => {
  const { scene, count } = await started(1);
  const counted = await scene.finish(
    count({ project, classes: ['cat', 'dog'], votes: [vote('a'), vote('b', 'w', 'cta')] }),
  );
  expect(counted).toMatchObject({ accepted: 1, rejected: [{ reason: 'unknown_class', index: 1 }] });
  // Readers see a transaction once its markers are written.
  await scene.pass(100);
  expect(labelsIn(counted)).toEqual(
    scene.cluster.committed('bila.labels').map(({ value }) => JSON.parse(value)),
  );
  expect(labelsIn(counted)).toHaveLength(1);
});

test('an instance that does not hold the project writes nothing, and says which does', async () => {
  const { scene, nodes, count } = await started(2);
  const tries = await scene.finish(
    Promise.allSettled(nodes.map((node) => count({ project, votes: [vote('a')] }, node))),
  );
  const owner = tries.findIndex(({ status }) => status === 'fulfilled');
  expect(tries[1 - owner].reason).toBeInstanceOf(NotOwnerError);
  expect(tries[1 - owner].reason.url).toBe(nodes[owner].url);
  expect(scene.history().input).toHaveLength(1);
});

test('a list for the projects of two instances counts at both, with each rejection at its place', async () => {
  const { scene, count } = await started(2);
  const rows = [
    { project, ...vote('a') },
    { project: PROJECTS[1], ...vote('b') },
    { project, task: 'no worker', label: 'cat' },
    { project: PROJECTS[1], worker: 'w', task: 'c', value: 3 },
  ];
  const counted = await scene.finish(count(rows));
  expect(counted.accepted).toBe(2);
  expect(counted.rejected.map(({ index }) => index)).toEqual([2, 3]);
  expect(labelsIn(counted).map(({ task }) => task)).toEqual(['a', 'b']);
});

test('a sender waits through a failed commit and the restore, and the vote counts once', async () => {
  const { scene, nodes, count } = await started(1);
  let failures = 0;
  scene.reach = ({ name, effect }) => {
    if (name.includes('commit') && effect && failures++ === 0) throw new BrokerError('The leader is gone.');
  };
  const counted = await scene.finish(count({ project, votes: [vote('a')] }));
  expect(failures).toBeGreaterThan(1);
  expect(labelsIn(counted)).toMatchObject([{ task: 'a', votes: 1, revision: 1 }]);
  expect(nodes[0].counted).toBe(1);
});

test('when no commit comes in time the answer says only that the chunk is durable, and it counts later', async () => {
  const { scene, nodes, count } = await started(1);
  scene.reach = ({ name, effect }) => {
    if (name.includes('commit') && effect) throw new BrokerError('The leader is gone.');
  };
  const began = Date.now();
  expect(await scene.finish(count({ project, votes: [vote('a')] }))).toEqual({ accepted: 1, rejected: [] });
  expect(Date.now() - began).toBeGreaterThanOrEqual(WAIT_MS);
  scene.reach = () => {};
  await scene.until('the commit', () => nodes[0].counted === 1);
  expect(scene.history().input).toHaveLength(1);
});

test('a query waits out a long fold, and sees its result', async () => {
  const { scene, nodes, count } = await started(1);
  const { fold } = Projects.prototype;
  const slow = vi.spyOn(Projects.prototype, 'fold').mockImplementation(function* (this: Projects, chunk) {
    for (let seconds = 0; seconds < 12; seconds++) yield void vi.advanceTimersByTime(1000);
    return yield* fold.call(this, chunk);
  });
  onTestFinished(() => slow.mockRestore());
  void count({ project, votes: [vote('a')] });
  await scene.until('the fold', () => slow.mock.calls.length > 0);
  expect(await scene.finish(nodes[0].service.read(project, (view) => view.totals().votes))).toBe(1);
});

test('a request for work that gives up on a stalled commit leases nothing', async () => {
  const stall = { ms: 0, hasBegun: false };
  const wrap = (transport) => {
    const fence = transport.fence.bind(transport);
    transport.fence = async (id) => {
      const writer = await fence(id);
      const commit = async () => {
        stall.hasBegun = stall.ms > 0;
        await new Promise((resolve) => setTimeout(resolve, stall.ms));
        await writer.commit();
      };
      return { ...writer, commit };
    };
    return transport;
  };
  const { scene, nodes, count } = await started(1, { wrap });
  stall.ms = 8000;
  const ask = (worker) => scene.finish(nodes[0].service.assign(project, { worker, limit: 1, seconds: 600 }));
  const counted = count({ project, settings: { minVotes: 1 }, tasks: [{ task: 'a' }] });
  await scene.until('the stall', () => stall.hasBegun);
  await expect(ask('ann')).rejects.toThrow(BusyError);
  await scene.finish(counted);
  expect(await ask('bo')).toMatchObject([{ task: 'a' }]);
});
