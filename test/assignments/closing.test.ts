import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { job, numbered, registered } from './support.js';

test('flushing and working in turn comes to an end, and closing then leaves no task open', async () => {
  const random = new Random(1);
  const { ids, post, get } = await job({ classes: ['cat', 'dog'], tasks: registered(300) });
  const open = async () => (await get('tasks?status=open&limit=1000')).items.length;
  const labelOf = (task) =>
    (random.next() < 0.85 ? Number(task.slice(1)) : random.below(2)) % 2 ? 'cat' : 'dog';
  const workOff = async () => {
    for (let given = 1; given > 0;) {
      given = 0;
      for (const worker of numbered(20, 'w')) {
        const votes = (await ids(worker, 10)).map((task) => ({ task, worker, label: labelOf(task) }));
        if (votes.length > 0) await post({ votes });
        given += votes.length;
      }
    }
  };
  const reopened = [];
  do {
    await workOff();
    await post({ flush: true });
  } while (reopened.push(await open()) < 20 && reopened.at(-1) > 0);
  await post({ settings: { closed: true } });
  expect(reopened[0]).toBeGreaterThan(0);
  expect(reopened.at(-1)).toBe(0);
  expect(await open()).toBe(0);
});
