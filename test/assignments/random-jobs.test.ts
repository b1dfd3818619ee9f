import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { job, numbered, skipSeconds } from './support.js';

test.each([1, 2, 3])(
  'whatever happens, a worker gets just the open tasks that they could add to (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const any = (items) => items[random.below(items.length)];
    const [tasks, workers] = [numbered(25), numbered(6, 'w')];
    const { ids, post, get } = await job({ classes: ['cat', 'dog'], settings: { window: 8, maxVotes: 5 } });
    const [seen, banned] = [new Set(), new Set()];
    let [leases, minVotes, offered] = [[], 2, 0];
    const release = (gone) => (leases = leases.filter((lease) => !gone(lease)));

    const ask = async () => {
      const [worker, seconds] = [any(workers), 1 + random.below(20)];
      const { items } = await get('tasks');
      const fits = ({ task, status, votes }) => {
        const holders = leases.filter((lease) => lease.task === task).map((lease) => lease.worker);
        const isFree = status === 'open' && holders.length < Math.max(1, minVotes - votes);
        return isFree && !holders.includes(worker) && !seen.has(`${task} ${worker}`) && !banned.has(worker);
      };
      const gold = items.filter(({ status }) => status === 'gold').map(({ task }) => task);
      const given = (await ids(worker, 1000, seconds)).filter((task) => !gold.includes(task));
      expect(given).toEqual(
        items
          .filter(fits)
          .map(({ task }) => task)
          .sort(),
      );
      leases.push(...given.map((task) => ({ task, worker, expires: Date.now() + 1000 * seconds })));
      offered += given.length;
    };
    const answer = async () => {
      const { task, worker } = (random.below(3) > 0 && any(leases)) || {
        task: any(tasks),
        worker: any(workers),
      };
      const said = any([
        { label: 'cat' },
        { label: 'cat' },
        { label: 'dog' },
        { abstain: true },
        { retract: true },
      ]);
      await post({ votes: [{ task, worker, ...said }] });
      seen[said.retract ? 'delete' : 'add'](`${task} ${worker}`);
      release((lease) => lease.task === task && lease.worker === worker);
    };
    const manage = () => {
      const worker = any(workers);
      const change = any([{ banned: true }, { banned: false }, { banned: false }, { erase: true }]);
      banned[change.banned ? 'add' : 'delete'](worker);
      if (change.erase) for (const task of tasks) seen.delete(`${task} ${worker}`);
      if (change.banned !== false) release((lease) => lease.worker === worker);
      return post({ workers: [{ worker, ...change }] });
    };
    const rare = [
      manage,
      () => post({ tasks: [{ task: any(tasks) }] }),
      () =>
        post({
          gold: [{ task: any(tasks), ...any([{ label: 'cat' }, { retract: true }, { retract: true }]) }],
        }),
      () => post({ settings: { minVotes: (minVotes = 1 + random.below(3)) } }),
      () => {
        skipSeconds(random.below(8));
        release(({ expires }) => expires <= Date.now());
      },
    ];
    skipSeconds(0);
    for (let step = 0; step < 300; step++) await any([ask, answer, any(rare)])();
    expect(offered).toBeGreaterThan(100);
  },
);
