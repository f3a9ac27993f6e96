import { Logger } from '@nestjs/common';
import { parseClient } from '../rules/client';
import { SendQueue } from './send-queue';

beforeAll(() => Logger.overrideLogger(false));

const from = (ip, trusted = false) => ({ client: parseClient(ip), trusted });
const newQueue = (concurrency = 1, maxPending = 1000) =>
  new SendQueue({ delivery: { concurrency, maxPending } });

/** The order in which tasks run that are queued behind a running one. */
async function orderOf(requesters) {
  const queue = newQueue();
  const order = [];
  for (const [name, requester] of Object.entries({ running: from('192.0.2.99'), ...requesters })) {
    void queue.reserve(requester).run(async () => order.push(name));
  }
  await queue.idle();
  return order.slice(1);
}

it("runs trusted emails, then retries and each network's first, then each one's second", async () => {
  expect(
    await orderOf({
      a1: from('2001:db8:0:1::1'),
      a2: from('2001:db8:0:200::1'),
      a3: from('2001:db8:0:300::1'),
      retry1: { trusted: false },
      b1: from('192.0.2.1'),
      b2: from('192.0.2.1'),
      retry2: { trusted: false },
      trusted: from('192.0.2.1', true),
      trustedRetry: { trusted: true },
    }),
  ).toEqual(['trusted', 'trustedRetry', 'a1', 'retry1', 'b1', 'retry2', 'a2', 'b2', 'a3']);
});

it('sends a newcomer 101st behind 100 others, while the flood continues', async () => {
  const queue = newQueue();
  const order = [];
  let serial = 0;
  const add = (name) =>
    void queue.reserve(from(`client ${serial++}`)).run(async () => {
      await Promise.resolve();
      if (order.push(name) < 300) add('flood');
    });
  for (let count = 0; count < 100; count++) add('flood');
  add('newcomer');
  await queue.idle();
  expect(order.indexOf('newcomer') + 1).toBe(101);
});

it('runs every email of a network that has more than there are priorities', async () => {
  const names = Array.from({ length: 50 }, (_, index) => `mail${index}`);
  expect(await orderOf(Object.fromEntries(names.map((name) => [name, from('a')])))).toEqual(names);
});

it('runs at most `concurrency` at once, and tells each whether it waited', async () => {
  const queue = newQueue(2);
  const seen = [];
  let running = 0;
  const task = async (waited) => {
    seen.push([++running, waited]);
    await Promise.resolve();
    running--;
  };
  await Promise.all([1, 2, 3].map(() => queue.reserve(from('a')).run(task)));
  expect(Math.max(...seen.map(([count]) => count))).toBe(2);
  expect(seen.map(([, waited]) => waited)).toEqual([false, false, true]);
});

it('refuses past maxPending, with separate capacity for trusted emails', () => {
  const queue = newQueue(1, 1);
  for (const requester of [from('a'), from('a', true)]) {
    queue.reserve(requester);
    expect(() => queue.reserve(requester)).toThrow('cannot be sent');
  }
});

it('frees a slot once: when it is released unused, or else when its task ends', async () => {
  const queue = newQueue(1, 1);
  const unused = queue.reserve(from('a'));
  unused.release();
  unused.release();

  const used = queue.reserve(from('a'));
  const failing = used.run(() => Promise.reject(new Error('It failed.')));
  used.release();
  expect(queue.hasCapacity(from('a'))).toBe(false);
  await expect(failing).rejects.toThrow('It failed.');
  expect(queue.hasCapacity(from('a'))).toBe(true);
});
