import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { Line } from '../../src/service/assignments/line.js';

test('a line gives what a plain list does, whatever joins and leaves', () => {
  const [random, line, tickets] = [new Random(1), new Line(), []];
  for (let ticket = 1; ticket < 6000; ticket++) {
    // It grows and shrinks by turns, so that gaps are closed many times.
    if (random.next() < (ticket % 1000 < 500 ? 0.8 : 0.2))
      line.join(`id${ticket}`, tickets[tickets.push(ticket) - 1]);
    else if (tickets.length > 0)
      line.leave(tickets.splice(random.below(Math.min(tickets.length, ticket % 7 ? 3 : 999)), 1)[0]);
    const after = ticket % 2 ? 0 : random.below(ticket);
    const first = tickets.find((one) => one > after);
    expect(line.firstAfter(after)).toEqual(first && [`id${first}`, first]);
  }
});
