import { ChallengeRepository } from '../storage/challenge.repository';
import { VerifiedHook } from './verified-hook';

// Jest's fake timers do not reach Node's promise timers.
jest.mock('node:timers/promises', () => ({
  setTimeout: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
}));
beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

/** A verified challenge whose hook has not completed, and a hook that takes `seconds`. */
function setUp(seconds) {
  const verified = { id: 'a', version: 1, status: 'verified', verifiedAt: 0, hookBeats: 0 };
  const store = {
    row: verified,
    getChallenge: async () => store.row,
    updateChallenge: async ({ version }, changes) =>
      version === store.row.version &&
      Boolean((store.row = { ...store.row, ...changes, version: version + 1 })),
  };
  const onVerified = () => new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  const hook = new VerifiedHook({ onVerified }, store, new ChallengeRepository(store));
  return { hook, verified, store };
}

async function after(seconds, ...promises) {
  const settled = Promise.all(promises.map((promise) => promise.catch((error) => error.errorCode)));
  await jest.advanceTimersByTimeAsync(seconds * 1000);
  return settled;
}

it('waits for a slow hook, and does not take it for dead', async () => {
  const { hook, verified, store } = setUp(20);
  expect(await after(21, hook.run(verified), hook.takeOverIfDead(verified))).toEqual([
    undefined,
    false,
  ]);
  expect([store.row.hookBeats, jest.getTimerCount()]).toEqual([null, 0]);
});

it('tells a replay to come back when the hook takes over 25 seconds', async () => {
  const { hook, verified } = setUp(40);
  expect(await after(41, hook.run(verified), hook.takeOverIfDead(verified))).toEqual([
    undefined,
    'store_unavailable',
  ]);
});

it('lets one of several replays take a dead hook over', async () => {
  const { hook, verified } = setUp(1);
  const replay = async () => {
    const tookOver = await hook.takeOverIfDead(verified);
    if (tookOver) await hook.run(verified);
    return tookOver;
  };
  expect((await after(8, replay(), replay(), replay())).filter(Boolean)).toEqual([true]);
});
