import { otherThan } from '../support/api';
import { startHost } from '../support/host';
import { recordStatements, storedChallenges } from '../support/stored';
import { eventually, times } from '../support/waiting';

const challengesOf = async (host) => (await storedChallenges(host)).length;

describe('purging', () => {
  const quiet = {
    mail: { send: async () => undefined },
    delivery: { mode: 'inline', concurrency: 1000 },
  };

  it('deletes each row when it stops mattering, and not before', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    await host.open('bob@example.com');
    const { token, otp } = await host.open();
    await host.verify(token, otherThan(otp));

    const deleted = [];
    for (const seconds of [
      1799.999,
      0.001,
      86_400 - 1800.001,
      0.001,
      364 * 86_400 - 0.001,
      0.001,
    ]) {
      host.clock.advance(seconds);
      deleted.push(await host.service.purge());
    }
    expect(deleted).toEqual([0, 2, 0, 1, 0, 1]);
  });

  it('works in batches', async () => {
    const { setUp, purgeSizes } = recordStatements();
    const host = await startHost(quiet, setUp);
    await times(510, (index) => host.service.request({ email: `user${index}@example.com` }));
    host.clock.advance(1800);
    expect(await host.service.purge()).toBe(510);
    expect(purgeSizes()).toEqual([500, 10]);
  });

  it('leaves nothing when two purges race', async () => {
    const host = await startHost(quiet);
    await times(510, (index) => host.service.request({ email: `user${index}@example.com` }));
    host.clock.advance(1800);
    const results = await times(2, async () => [
      await host.service.purge(),
      await challengesOf(host),
    ]);
    expect(results[0][0] + results[1][0]).toBe(510);
    expect(results.map(([, left]) => left)).toEqual([0, 0]);
  });

  it('happens by itself in background mode', async () => {
    const host = await startHost();
    await host.open();
    host.clock.advance(1800);
    await eventually(async () => expect(await challengesOf(host)).toBe(0));
  });

  it('rides on requests in inline mode', async () => {
    const host = await startHost(quiet);
    await host.token();
    host.clock.advance(1800);
    await host.token('bob@example.com');
    expect(await challengesOf(host)).toBe(1);
  });
});
