// What an operator meets, on the cluster in memory.
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { StopError } from '../../src/messages/errors.js';
import { ProjectStore } from '../../src/engine/state/codec.js';
import { Projects } from '../../src/engine/projects.js';
import { PIECE_BYTES } from '../../src/kafka/partition/changelog/local-state.js';
import { BrokerError } from '../../src/kafka/transport.js';
import { BusyError, NotOwnerError } from '../../src/service/service.js';
import { check, FAULTLESS, type TextRecord } from './support/checker.js';
import { MemoryLog } from './support/memory-cluster.js';
import { endSimulation, type Node, type Setup, Simulation } from './support/simulation.js';
import { marked, projectAt, take, workload } from './support/workload.js';

afterEach(endSimulation);

const [FIRST, SECOND] = [projectAt(0, 2), projectAt(1, 2)];
const vote = (task: string, worker: string, label = 'yes') => ({ task, worker, label });
const current = (records: TextRecord[]) => new Map(records.map(({ key, value }) => [key, value]));
const standing = (records: TextRecord[]) => [...current(records)].filter(([, value]) => value !== null);

class Scene extends Simulation {
  #serial = 1000;

  async ready(setup?: Setup) {
    const node = this.start(setup);
    await this.until('readiness', () => node.service.ready() || node.failure);
    if (node.failure) throw node.failure;
    return node;
  }

  /** Sends a chunk, and waits for its commit. */
  async fold(chunk: { project: string; votes?: object[]; [field: string]: unknown }, partition = 0) {
    const mark = `mark-${this.#serial}`;
    this.send({ partition, value: marked(chunk, this.#serial++) });
    await this.until(mark, () => this.history().rejected.some(({ value }) => value!.includes(mark)));
    await this.pass(100);
  }

  async load(chunks: number) {
    for (const delivery of take(workload({ partitions: 2, chunkVotes: 20, workers: 8, seed: 1 }), chunks)) {
      this.send(delivery);
    }
    await this.until('the load', () => this.history().rejected.length >= chunks);
    await this.pass(100);
  }

  stop(node: Node) {
    return this.finish(node.service.stop());
  }

  /** The message with which an instance stops. */
  async refusal(node = this.start()) {
    await this.until('a stop', () => node.failure);
    expect(node.failure).toBeInstanceOf(StopError);
    return node.failure!.message;
  }

  warnings() {
    return this.journal
      .loud()
      .map(({ text }) => text)
      .join('\n');
  }
}

/** A service that has folded some chunks, and stopped. */
async function used() {
  const scene = new Scene();
  const node = await scene.ready();
  await scene.load(8);
  await scene.stop(node);
  return scene;
}

describe('topics', () => {
  test('that are missing are made, with the partition count of the input', async () => {
    const scene = new Scene();
    scene.cluster.create('bila.votes', 3);
    await scene.ready();
    const made = [...scene.cluster.topics].map(([name, { logs, config }]) => [
      name,
      logs.length,
      config['cleanup.policy'],
    ]);
    expect(made).toEqual([
      ['bila.votes', 3, 'delete'],
      ['bila.labels', 3, 'compact'],
      ['bila.workers', 3, 'compact'],
      ['bila.alerts', 3, 'compact'],
      ['bila.rejected', 3, 'delete'],
      ['bila.state', 3, 'compact'],
      ['bila.routed', 3, 'delete'],
    ]);
    expect(scene.warnings()).toBe('');
  });

  test('of labels and workers may be one', async () => {
    const scene = new Scene(1, { kafka: { labelsTopic: 'out', workersTopic: 'out', partitions: 1 } });
    await scene.ready();
    await scene.fold({ project: 'p', votes: [vote('t', 'w')] });
    expect(scene.cluster.committed('out').map(({ key }) => key)).toEqual([
      '["label","p","t"]',
      '["worker","p","w"]',
    ]);
    expect(scene.cluster.topics.has('bila.routed')).toBe(false);
  });

  test.each([
    ['bila.state', 2, {}, /old state would expire[^]*--topic bila.state --add-config cleanup.policy=compact/],
    ['bila.state', 2, { 'cleanup.policy': 'compact,delete' }, /old state would expire/],
    ['bila.state', 2, { 'cleanup.policy': 'compact', 'max.message.bytes': '65536' }, /too little for state/],
    ['bila.state', 3, { 'cleanup.policy': 'compact' }, /partition count of 2, but bila.state has 3/],
    ['bila.votes', 2, { 'cleanup.policy': 'compact' }, /bila.votes is compacted/],
    ['bila.routed', 2, { 'cleanup.policy': 'compact' }, /bila.routed is compacted/],
  ])('that would lose data stop the service: %s, %i, %j', async (topic, partitions, config, message) => {
    const scene = new Scene();
    scene.cluster.create(topic, partitions, config);
    expect(await scene.refusal()).toMatch(message);
  });

  test('that might lose data are named once in the log', async () => {
    const scene = new Scene();
    const config = {
      'retention.ms': '-1',
      'unclean.leader.election.enable': 'true',
      'min.insync.replicas': '1',
    };
    scene.cluster.create('bila.state', 2, config, 3);
    await scene.ready();
    expect(scene.warnings().split('\n')).toEqual(
      ['unclean leader', 'min.insync.replicas=1', 'not compacted'].map((text) =>
        expect.stringContaining(text),
      ),
    );
  });

  test.each([
    ['three brokers', { brokers: 3, config: { 'default.replication.factor': '1' } }, 3, '2'],
    [
      'a default of five',
      { brokers: 6, config: { 'default.replication.factor': '5', 'min.insync.replicas': '3' } },
      5,
      undefined,
    ],
    ['one broker that hides its settings', { brokers: 1 }, undefined, undefined],
  ])('are replicated to suit %s', async (_, facts, replicas, inSync) => {
    const create = vi.fn();
    const scene = new Scene(1, {
      wrap: (transport) => (
        create.mockImplementation(transport.admin.create),
        (transport.admin.create = create),
        transport
      ),
    });
    scene.cluster.facts = facts;
    await scene.ready();
    const [[[plan]]] = create.mock.calls;
    expect([plan.replicas, plan.config['min.insync.replicas']]).toEqual([replicas, inSync]);
  });

  test("wait for as many brokers as the brokers' default needs", async () => {
    const scene = new Scene();
    scene.cluster.facts = { brokers: 1, config: { 'default.replication.factor': '3' } };
    const node = scene.start();
    await scene.until('a warning', () => scene.warnings().includes('New topics need 3 brokers'));
    expect(scene.cluster.topics.size).toBe(0);
    scene.cluster.facts.brokers = 3;
    await scene.until('readiness', () => node.service.ready());
    expect(scene.cluster.topics.get('bila.state')!.replicas).toBe(3);
  });

  test('of labels that would expire are named in the log', async () => {
    const scene = new Scene();
    scene.cluster.create('bila.labels', 2);
    await scene.ready();
    expect(scene.warnings()).toContain('bila.labels has cleanup.policy=delete');
  });

  test('of output may gain partitions, and a key keeps its own', async () => {
    const scene = new Scene();
    for (const role of ['labels', 'workers']) scene.cluster.create(`bila.${role}`, 1);
    const node = await scene.ready();
    await scene.fold({ project: SECOND, votes: [vote('t', 'w'), vote('t', 'gone')] });
    await scene.stop(node);
    for (const role of ['labels', 'workers'])
      scene.cluster.topics.get(`bila.${role}`)!.logs.push(new MemoryLog());
    await scene.ready();
    await scene.fold({ project: SECOND, workers: [{ worker: 'gone', erase: true }] });
    const { output } = scene.history();
    expect(current(output).get(`["worker","${SECOND}","gone"]`)).toBeNull();
    expect(output.filter(({ key, partition }) => !key.includes('alert') && partition > 0)).toEqual([]);
  });

  test('that may not be made are listed as commands', async () => {
    const scene = new Scene();
    scene.cluster.create('bila.votes', 2);
    scene.cluster.refusal = 'not authorized';
    const message = await scene.refusal();
    expect(message).toContain('--create --topic bila.state --partitions 2 --config cleanup.policy=compact');
    expect(message).not.toContain('bila.votes');
  });
});

describe('the service stops, and says what to do', () => {
  const overwrite = (scene: Scene, key: string, value: Buffer) =>
    scene.cluster.log('bila.state', 0).append({ key: Buffer.from(key), value });
  const grow = (scene: Scene, ...roles: string[]) => {
    scene.cluster.create('spare', roles.length);
    roles.forEach((role, index) =>
      scene.cluster.topics.get(`bila.${role}`)!.logs.push(scene.cluster.log('spare', index)),
    );
  };

  test('when the input gains a partition while it runs', async () => {
    const scene = new Scene();
    const node = await scene.ready();
    grow(scene, 'votes');
    scene.group.rebalance();
    expect(await scene.refusal(node)).toMatch(
      /partition count of 3, but bila.state has 2[^]*new --topic-prefix/,
    );
  });

  test('when the internal topics were given that partition too, which then folds nothing', async () => {
    const scene = await used();
    grow(scene, 'votes', 'state', 'routed');
    expect(await scene.refusal()).toMatch(/changed from 2 to 3[^]*new --topic-prefix/);
    expect(
      scene.cluster
        .committed('bila.state')
        .filter(({ partition, key }) => partition === 2 && key !== 'kafka/barrier'),
    ).toEqual([]);
  });

  test.each([
    ['kafka/position', Buffer.from('{"format":2}'), /has format 2[^]*Run the newer version/],
    [`project/${FIRST}`, Buffer.of(0x92, 99, 0xc0), /has format 99[^]*Upgrade/],
    ['kafka/layout', Buffer.from('?'), /is damaged[^]*Check --state-topic/],
  ])('on a %s record that it cannot read', async (key, value, message) => {
    const scene = await used();
    overwrite(scene, key, value);
    expect(await scene.refusal()).toMatch(message);
  });

  test('on the state of another input', async () => {
    const scene = await used();
    expect(await scene.refusal(scene.start({ kafka: { votesTopic: 'other' } }))).toMatch(
      /that of the input topic bila.votes, not other/,
    );
  });

  test('when the input was deleted and made again', async () => {
    const scene = await used();
    scene.cluster.create('bila.votes', 2);
    expect(await scene.refusal()).toMatch(/it now ends at 0/);
  });

  test('when the state alone was deleted, since forwarded chunks would count twice', async () => {
    const scene = await used();
    scene.cluster.topics.delete('bila.state');
    expect(await scene.refusal()).toMatch(/delete both it and bila.state/);
  });

  test('when input expired unread, until one start is told to skip it', async () => {
    const scene = await used();
    scene.send({ partition: 0, value: marked({ project: FIRST }, 99) });
    scene.cluster.log('bila.votes', 0).expire();
    expect(await scene.refusal()).toMatch(
      /expired unread: offsets (\d+) to \1 in partition 0[^]*--skip-lost-input/,
    );
    await scene.stop(await scene.ready({ kafka: { skipLostInput: true } }));
    expect(scene.warnings()).toContain('Going on without it');
    await scene.ready();
    await scene.fold({ project: FIRST, votes: [vote('later', 'w')] });
  });

  test('when input expires while it runs', async () => {
    const scene = new Scene();
    const node = await scene.ready();
    scene.cluster.down = true;
    scene.send({ partition: 0, value: '{}' });
    await scene.pass(100);
    scene.cluster.log('bila.votes', 0).expire();
    scene.cluster.down = false;
    expect(await scene.refusal(node)).toMatch(/expired unread/);
  });

  test('on a record that trips the engine, until it is told to skip just that one', async () => {
    const { fold } = Projects.prototype;
    const tripping = vi.spyOn(Projects.prototype, 'fold').mockImplementation(function (
      this: Projects,
      chunk,
    ) {
      if (chunk.votes?.[0].task === 'poison') throw new TypeError('a fault');
      return fold.call(this, chunk);
    });
    onTestFinished(() => tripping.mockRestore());
    const scene = new Scene();
    scene.cluster.create('bila.votes', 2);
    // They are forwarded, and still go by their place in the input.
    for (const task of ['before', 'poison', 'after']) {
      scene.send({ partition: 0, value: JSON.stringify({ project: SECOND, ...vote(task, 'w') }) });
    }
    expect(await scene.refusal()).toMatch(/offset 1 in partition 0 of bila.votes[^]*--skip-records 0:1\b/);
    await scene.ready({ kafka: { skipRecords: ['0:1'] } });
    await scene.until('the rest', () => current(scene.cluster.committed('bila.labels')).size === 2);
    await scene.pass(100);
    expect(scene.history().rejected.map(({ value }) => JSON.parse(value!))).toMatchObject([
      { topic: 'bila.votes', partition: 0, offset: 1, payload: expect.stringContaining('poison') },
    ]);
  });

  test('but not when all that expired was read', async () => {
    const scene = await used();
    for (const topic of ['bila.votes', 'bila.routed'])
      scene.cluster.topics.get(topic)!.logs.forEach((log) => log.expire());
    await scene.ready();
    expect(scene.warnings()).not.toContain('expired');
  });
});

describe('an instance', () => {
  const label = (scene: Scene, { service }: Node, project: string, task = 't1') =>
    scene.finish(service.read(project, (view) => view?.label(task)));

  test('is not ready and answers no query while it restores', async () => {
    const scene = await used();
    const node = scene.start();
    let restoring = false;
    scene.reach = ({ name }) => (restoring ||= name === 'after fetch bila.state');
    await scene.until('a restore', () => restoring);
    expect([node.service.ready(), node.service.takesPosts()]).toEqual([false, true]);
    await expect(label(scene, node, FIRST)).rejects.toThrow(BusyError);
    await scene.until('readiness', () => node.service.ready());
    expect(await label(scene, node, FIRST)).toMatchObject({ task: 't1' });
  });

  test('answers for its own projects, and says who holds the others', async () => {
    const scene = new Scene();
    const [one, two] = [await scene.ready(), await scene.ready()];
    await scene.load(8);
    expect(await label(scene, one, FIRST)).toMatchObject({ project: FIRST });
    await expect(label(scene, one, SECOND)).rejects.toEqual(
      new NotOwnerError(`The project "${SECOND}" is held by the instance at ${two.url}.`, two.url),
    );
    await scene.stop(two);
    await scene.pass(1000);
    expect(await label(scene, one, SECOND)).toMatchObject({ project: SECOND });
    expect(one.counted + two.counted).toBe(160);
  });

  test('neither shows nor counts a vote whose commit fails', async () => {
    const scene = new Scene();
    const node = await scene.ready();
    let answer: Promise<unknown> | undefined;
    scene.reach = ({ name }) => {
      if (name !== 'before commit') return;
      answer ??= node.service.read(FIRST, (view) => view?.label('t')).catch((error) => error);
      scene.cluster.down = true;
    };
    scene.send({ partition: 0, value: marked({ project: FIRST, votes: [vote('t', 'w')] }, 0) });
    await scene.until('a commit', () => answer);
    expect(await scene.finish(answer!)).toBeInstanceOf(BusyError);
    expect(node.counted).toBe(0);
  });

  test.each([
    [500, false],
    [1500, true],
  ])('whose transaction fails after %i ms of 1,000 names its record: %s', async (ms, isNamed) => {
    const scene = new Scene(1, { kafka: { transactionTimeoutMs: 1000 } });
    await scene.ready();
    scene.reach = ({ name, transport }) => {
      if (name === 'before send bila.labels') transport.freeze(ms);
      if (name === 'after send bila.labels') throw new BrokerError('Expired.');
    };
    scene.send({ partition: 0, value: JSON.stringify({ project: FIRST, ...vote('t', 'w') }) });
    await scene.until('a warning', () => scene.warnings().includes('Expired.'));
    expect(/--transaction-timeout-ms.*--skip-records 0:0\b/.test(scene.warnings())).toBe(isNamed);
  });

  test.each([
    [0, 20],
    [1000, 2],
  ])('with a linger of %i ms commits a trickle in %i transactions', async (lingerMs, transactions) => {
    const scene = new Scene(1, { kafka: { lingerMs, partitions: 1 } });
    const node = await scene.ready();
    let commits = 0;
    scene.reach = ({ name }) => void (commits += Number(name === 'after commit'));
    for (let sent = 0; sent < 20; sent++) {
      scene.send({ partition: 0, value: JSON.stringify(vote(`t${sent}`, 'w')) });
      await scene.pass(105);
    }
    await scene.until('the votes', () => node.counted === 20);
    expect([commits, node.lags]).toEqual([transactions, [0]]);
  });

  test('finishes the transaction in hand when it is stopped', async () => {
    const scene = new Scene();
    const node = await scene.ready();
    scene.reach = ({ name }) => void (name === 'before send bila.labels' && node.service.stop());
    scene.send({ partition: 0, value: marked({ project: FIRST, votes: [vote('t', 'w')] }, 0) });
    await scene.finish(node.service.done);
    await scene.pass(100);
    expect(check(scene.history())).toEqual({ ...FAULTLESS, votes: 1 });
  });

  test('waits out an outage of an hour, at its start and under load', async () => {
    const scene = new Scene();
    const outage = async () => {
      scene.cluster.down = true;
      for (let minutes = 0; minutes < 60; minutes += 4) await scene.pass(240_000);
      scene.cluster.down = false;
    };
    const node = scene.start();
    await outage();
    await scene.until('readiness', () => node.service.ready());
    scene.send({ partition: 1, value: marked({ project: FIRST, votes: [vote('t', 'w')] }, 99) });
    await outage();
    await scene.fold({ project: FIRST, votes: [vote('t', 'v')] }, 1);
    expect(check(scene.history())).toEqual({ ...FAULTLESS, votes: 2 });
    expect(scene.warnings()).toContain('will keep trying');
  });

  test("writes a posted chunk to its project's partition, or says why not", async () => {
    const scene = new Scene();
    scene.cluster.create('bila.votes', 2, { 'max.message.bytes': '1000' });
    const { service } = await scene.ready();
    const post = (task: string) =>
      scene.finish(
        service.submit(Buffer.from(JSON.stringify({ project: SECOND, votes: [vote(task, 'w')] }))),
      );
    expect(await post('t')).toEqual({ accepted: 1, rejected: [] });
    expect(await post('t'.repeat(1000))).toMatchObject({ accepted: 0, rejected: [{ reason: 'limit' }] });
    expect(scene.history().input).toMatchObject([{ partition: 1, key: SECOND }]);
    scene.cluster.down = true;
    await expect(post('t')).rejects.toThrow(BusyError);
  });

  test('counts each vote of a list once, in its own project', async () => {
    const scene = new Scene();
    const node = await scene.ready();
    const third = projectAt(1, 4) === SECOND ? projectAt(3, 4) : projectAt(1, 4);
    const votes = [SECOND, FIRST, third, SECOND].map((project, at) => ({ project, ...vote('t', `w${at}`) }));
    scene.send({ partition: 0, value: JSON.stringify([...votes, {}]) });
    await scene.until('the votes', () => node.counted >= 4);
    await scene.pass(1000);
    const labels = scene.cluster.committed('bila.labels').map(({ value }) => JSON.parse(value!));
    expect(Object.fromEntries(labels.map(({ project, votes }) => [project, votes]))).toEqual({
      [FIRST]: 1,
      [SECOND]: 2,
      [third]: 1,
    });
    expect([node.counted, scene.history().rejected.length]).toEqual([4, 1]);
    expect(scene.warnings()).toContain('Input was rejected: task is missing');
  });

  test('rejects a bad record with its position, skips a tombstone, and goes on', async () => {
    const scene = new Scene();
    await scene.ready();
    scene.cluster.log('bila.votes', 1).append({ key: Buffer.from(SECOND), value: null });
    scene.send({ partition: 1, value: '{"votes": [' });
    scene.send(
      { partition: 1, value: JSON.stringify({ project: SECOND, votes: [vote('x', 'w')] }) },
      'bila.routed',
    );
    await scene.fold({ project: SECOND, votes: [vote('t', 'w')] }, 1);
    const rejects = scene.history().rejected.map(({ value }) => JSON.parse(value!));
    expect(rejects).toContainEqual(
      expect.objectContaining({ reason: 'undecodable', topic: 'bila.votes', partition: 1, offset: 1 }),
    );
    expect(rejects).toContainEqual(expect.objectContaining({ reason: 'invalid', topic: 'bila.routed' }));
    expect(scene.cluster.committed('bila.labels').map(({ key }) => key)).toEqual([
      `["label","${SECOND}","t"]`,
    ]);
  });
});

describe('a project', () => {
  test('keeps its model when the default changes, and the log says so', async () => {
    const scene = await used();
    const { service } = await scene.ready({ settings: { model: 'majority' } });
    await scene.fold({ project: 'new', votes: [vote('t', 'w')] });
    const model = (project: string) => scene.finish(service.read(project, (view) => view?.settings.model));
    expect([await model(FIRST), await model('new')]).toEqual(['bila', 'majority']);
    expect(scene.warnings()).toContain('keeps the model that it began with, bila');
  });

  test('is reprocessed under a new prefix, with new settings, and the old output stays', async () => {
    const scene = await used();
    const before = scene.history();
    const settings = { model: 'majority' } as const;
    await scene.ready({ settings, kafka: { topicPrefix: 'again', votesTopic: 'bila.votes' } });
    await scene.pass(2000);
    expect(check(scene.history('again'), settings)).toEqual({ ...FAULTLESS, votes: 160 });
    expect(scene.history()).toEqual(before);
  });

  test('that is deleted leaves only tombstones, and the others stay', async () => {
    const scene = await used();
    await scene.ready();
    const left = (project: string) =>
      standing([...scene.history().output, ...scene.cluster.committed('bila.state')]).filter(([key]) =>
        key.includes(project),
      );
    const others = left(SECOND);
    expect(left(FIRST).length).toBeGreaterThan(10);
    await scene.fold({ project: FIRST, delete: true }, 1);
    expect(left(FIRST)).toEqual([]);
    expect(left(SECOND)).toEqual(others);
  });

  test("keeps nothing of an erased worker's name or votes", async () => {
    const scene = new Scene();
    await scene.ready();
    await scene.fold({
      project: FIRST,
      votes: [vote('alone', 'forget-me'), vote('shared', 'forget-me'), vote('shared', 'w')],
    });
    await scene.fold({ project: FIRST, workers: [{ worker: 'forget-me', erase: true }] });
    const output = current(scene.history().output);
    expect(output.get(`["worker","${FIRST}","forget-me"]`)).toBeNull();
    expect(output.get(`["label","${FIRST}","alone"]`)).toBeNull();
    expect(JSON.parse(output.get(`["label","${FIRST}","shared"]`)!).votes).toBe(1);
    expect(standing(scene.cluster.committed('bila.state')).join()).not.toContain('forget-me');
  });
});

describe('size never stops a partition', () => {
  test('a state record larger than a batch is stored in pieces, restored, and deleted whole', async () => {
    const scene = new Scene();
    const node = await scene.ready();
    const { putProject } = ProjectStore.prototype;
    const padded = vi.spyOn(ProjectStore.prototype, 'putProject').mockImplementation(function (
      this: ProjectStore,
      value,
    ) {
      putProject.call(this, { padding: Buffer.alloc(2.5 * PIECE_BYTES), ...(value as object) });
    });
    onTestFinished(() => padded.mockRestore());
    await scene.load(4);
    const pieces = () =>
      standing(scene.cluster.committed('bila.state')).filter(
        ([key]) => key.startsWith('kafka/piece/') && key.endsWith(FIRST),
      );
    expect(pieces()).toHaveLength(2);
    await scene.stop(node);
    await scene.ready();
    await scene.fold({ project: FIRST, votes: [vote('t1', 'late')] });
    expect(check(scene.history())).toEqual({ ...FAULTLESS, votes: 81 });
    await scene.fold({ project: FIRST, delete: true });
    expect(pieces()).toEqual([]);
  });

  test('output is sent in as many batches as its topic needs', async () => {
    const scene = new Scene();
    scene.cluster.create('bila.labels', 1, { 'max.message.bytes': '2000' });
    await scene.ready();
    await scene.load(20);
    expect(check(scene.history())).toEqual({ ...FAULTLESS, votes: 400 });
  });

  test('a record too large for its topic is reported, and its votes count', async () => {
    const scene = new Scene();
    scene.cluster.create('bila.labels', 1, { 'max.message.bytes': '2000' });
    const { service } = await scene.ready();
    const long = 't'.repeat(2000);
    await scene.fold({ project: FIRST, votes: [vote(long, 'w'), vote('short', 'w')] });
    expect(scene.cluster.committed('bila.labels').map(({ key }) => key)).toEqual([
      `["label","${FIRST}","short"]`,
    ]);
    expect(
      scene
        .history()
        .rejected.map(({ value }) => value)
        .join(),
    ).toMatch(/"limit".*was not published.*max.message.bytes/);
    expect(await scene.finish(service.read(FIRST, (view) => view?.label(long)?.votes))).toBe(1);
  });

  test('a chunk too large to forward is read where it lies', async () => {
    const scene = new Scene();
    scene.cluster.create('bila.routed', 2, { 'max.message.bytes': '500' });
    await scene.ready();
    await scene.load(12);
    expect(scene.cluster.committed('bila.routed').every(({ value }) => value === null)).toBe(true);
    expect(check(scene.history())).toEqual({ ...FAULTLESS, votes: 240 });
  });
});
