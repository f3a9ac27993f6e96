import { gate } from '../../test/support/waiting';
import { ActionQueue } from './action-queue';

function setUp() {
  const log = [];
  const queue = new ActionQueue({
    onAdded: () => undefined,
    onFinished: () => log.push(queue.isBusy ? 'busy' : 'idle'),
  });
  const add = (name, { until, ...rest } = {}) =>
    queue.add({
      name,
      ...rest,
      async run(signal) {
        await until;
        log.push(signal.aborted ? `${name} aborted` : name);
      },
    });
  return { queue, log, add };
}

it('runs one action at a time, in order', async () => {
  const { log, add } = setUp();
  const slow = gate();
  const all = Promise.all([add('a', { until: slow.opened }), add('b')]);
  setImmediate(() => slow.open());
  await all;
  expect(log).toEqual(['a', 'busy', 'b', 'idle']);
});

it('joins an action that is under way, and repeats one that has finished', async () => {
  const { log, add } = setUp();
  await Promise.all([add('a'), add('a')]);
  await add('a');
  expect(log).toEqual(['a', 'idle', 'a', 'idle']);
});

it('does not wait for an aborted action, and does not report its end', async () => {
  const { queue, log, add } = setUp();
  const slow = gate();
  const aborted = add('a', { until: slow.opened });
  queue.abort();
  await add('b');
  slow.open();
  await aborted;
  expect(log).toEqual(['b', 'idle', 'a aborted']);
});

it('lets the last call have the last word', async () => {
  const { log, add } = setUp();
  await Promise.all([add('a'), add('b'), add('a')]);
  expect(log).toEqual(['a', 'busy', 'b', 'busy', 'a', 'idle']);
});

it('replaces an action of the same group only until that has begun', async () => {
  const { log, add } = setUp();
  const slow = gate();
  const first = add('a', { group: 'start', until: slow.opened });
  await new Promise(setImmediate);
  const later = [add('b', { group: 'start' }), add('c', { group: 'start' })];
  slow.open();
  await Promise.all([first, ...later]);
  expect(log).toEqual(['a', 'busy', 'c', 'idle']);
});
