import { otherThan, outcome } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { startSmtp } from '../support/smtp';
import { gate } from '../support/waiting';

const KEY = { idempotency_key: 'a key of sixteen or more' };

it('runs onVerified at the next replay when its process has died inside it', async () => {
  const shared = { smtp: await startSmtp(), database: await scratchDatabase({ persistent: true }) };
  const dying = await startProcess({ ...shared, diesInHook: true });
  const { token, otp } = await dying.open();
  await expect(dying.verify(token, otp, {}, KEY)).rejects.toThrow('fetch failed');

  const onVerified = jest.fn();
  const heir = await startHost({ onVerified }, shared);
  const repeats = await Promise.all([1, 2, 3].map(() => heir.verify(token, otp, {}, KEY)));
  expect(repeats.map(outcome)).toEqual(['200', '200', '200']);
  expect(onVerified).toHaveBeenCalledTimes(1);
  expect(outcome(await heir.signUp(repeats[0].body.email_verification_proof))).toBe('201');
});

it.each([
  ['no key', {}, {}],
  ['a key that is then lost', KEY, {}],
  ['a key only the second time', {}, KEY],
])('runs it again for the same token and code after a crash, with %s', async (_, first, second) => {
  const shared = { smtp: await startSmtp(), database: await scratchDatabase({ persistent: true }) };
  const dying = await startProcess({ ...shared, diesInHook: true });
  const { token, otp } = await dying.open();
  await expect(dying.verify(token, otp, {}, first)).rejects.toThrow('fetch failed');

  const onVerified = jest.fn();
  const heir = await startHost({ onVerified }, shared);
  expect(outcome(await heir.verify(token, otherThan(otp)))).toBe('409 already_verified');
  const { body } = await heir.verify(token, otp, {}, second);
  expect(outcome(await heir.verify(token, otp))).toBe('409 already_verified');
  expect(outcome(await heir.signUp(body.email_verification_proof))).toBe('201');
  expect(onVerified).toHaveBeenCalledTimes(1);
});

describe('a process that stalls inside onVerified', () => {
  /** A first call that is inside the hook and no longer beats, and a replay that has taken over. */
  async function takenOver(secondRun, fields) {
    const [entered, resumed] = [gate(), gate()];
    const onVerified = jest
      .fn()
      .mockImplementationOnce(() => (entered.open(), resumed.opened.then((finish) => finish())))
      .mockImplementationOnce(secondRun);
    const host = await startHost({ onVerified });
    const { token, otp } = await host.open();
    // Takes the first call's timer away, as a stall would.
    const timers = jest.spyOn(globalThis, 'setInterval');
    const first = host.verify(token, otp, {}, fields);
    await entered.opened;
    timers.mock.calls.forEach(
      ([, ms], index) => ms === 1000 && clearInterval(timers.mock.results[index].value),
    );
    timers.mockRestore();
    const second = await host.verify(token, otp, {}, fields);
    return { host, token, second, resume: (finish) => (resumed.open(finish), first) };
  }
  const fail = () => Promise.reject(new Error('The user table is locked.'));

  it.each([{}, KEY])('gives a proof that works, though the replay failed: %j', async (fields) => {
    const { host, second, resume } = await takenOver(fail, fields);
    const first = await resume(() => undefined);
    expect(
      [second, first, await host.signUp(first.body.email_verification_proof)].map(outcome),
    ).toEqual(['500', '200', '201']);
  });

  it.each([
    ['fails', fail, '500'],
    ['succeeds', () => undefined, '409 already_verified'],
  ])("leaves the replay's proof alone when it then %s", async (_, finish, expected) => {
    const { host, second, resume } = await takenOver(() => undefined, {});
    expect(
      [await resume(finish), await host.signUp(second.body.email_verification_proof)].map(outcome),
    ).toEqual([expected, '201']);
  });
});
