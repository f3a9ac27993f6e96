import { BackgroundDelivery } from '../../src/delivery/background.delivery';
import { POLL_MS } from '../../src/delivery/poll-schedule';
import { SendQueue } from '../../src/delivery/send-queue';
import { Lifecycle } from '../../src/lifecycle';
import { Purger } from '../../src/storage/purger';
import { Store } from '../../src/storage/store';
import { StoreError } from '../../src/storage/store.error';
import { ANN, otherThan, outcome } from '../support/api';
import { onSqlOnly, scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startProxy } from '../support/proxy';
import { hang, refuseRecipients } from '../support/smtp';
import { editChallenges, recordStatements, storedChallenges } from '../support/stored';
import { stopTimeOfDay } from '../support/time-of-day';
import { times } from '../support/waiting';

const inline = { delivery: { mode: 'inline' } };

/** Replaces the host's timer: `pass` moves the clock, and runs each tick that falls in that time. */
function withManualTimer(host) {
  const delivery = host.app.get(BackgroundDelivery);
  clearInterval(delivery.timer);
  async function pass(seconds) {
    for (let elapsed = 0; elapsed < seconds * 1000; elapsed += POLL_MS) {
      host.clock.advance(POLL_MS / 1000);
      await delivery.tick();
      await host.app.get(Purger).running;
    }
  }
  return { ...host, pass, settle: () => host.app.get(SendQueue).idle() };
}

async function fillPool({ dataSource }, size) {
  const runners = Array.from({ length: size }, () => dataSource.createQueryRunner());
  await Promise.all(runners.map((runner) => runner.connect()));
  await Promise.all(runners.map((runner) => runner.release()));
}

/** An inline host behind a proxy, whose app has opened `size` connections and left them idle. */
async function startWithIdlePool(size, typeorm = () => ({})) {
  const time = stopTimeOfDay();
  const database = await scratchDatabase();
  const proxy = await startProxy(database.url);
  const host = await startHost(inline, {
    database: { ...database, url: proxy.url },
    typeorm: typeorm(proxy.url),
  });
  await fillPool(host, size);
  time.advance(400);
  return { host, proxy };
}

describe('the poll of an idle process', () => {
  it('sends 7,200 commands a day after two minutes', async () => {
    const { statements, setUp } = recordStatements();
    const host = withManualTimer(await startHost({}, setUp));
    await host.proof();
    await host.settle();
    await host.pass(120);
    statements.length = 0;
    await host.pass(600);
    expect(statements.length * 6 * 24).toBe(7200);
  });

  it.each([
    ['at once', 0],
    ['after an outage of the database', 300],
  ])('retries its own email within 4 seconds, %s', async (_, outageSeconds) => {
    const host = withManualTimer(await startHost());
    await host.pass(200);
    const accept = refuseRecipients(host.smtp, 451);
    await host.token();
    await host.settle();
    accept();
    const outage = jest.spyOn(host.app.get(Store), 'findDueMail');
    outage.mockRejectedValue(new StoreError('not-run'));
    await host.pass(outageSeconds);
    outage.mockRestore();

    const [{ deliveryDueAt }] = await storedChallenges(host);
    // One poll finds it due, and the next takes it.
    await host.pass(Math.max(2, (deliveryDueAt - host.clock()) / 1000) + 2);
    await host.settle();
    expect(host.smtp.mails).toHaveLength(1);
  });

  it('keeps polling while an email is in flight', async () => {
    const host = withManualTimer(await startHost({ delivery: { timeoutSeconds: 600 } }));
    hang(host.smtp);
    await host.token();
    await host.pass(200);
    const polls = jest.spyOn(host.app.get(Store), 'findDueMail');
    await host.pass(20);
    expect(polls).toHaveBeenCalledTimes(10);
  });

  it("takes a dead process's email over 22 seconds after its lease at the latest", async () => {
    const host = withManualTimer(await startHost());
    const { database, smtp, clock } = host;
    await host.pass(140);
    const dead = await startHost(inline, { database, smtp, clock });
    await dead.open();
    // The worst case: the lease ends just after a poll.
    await editChallenges(dead, ANN, { delivery: 'pending', deliveryDueAt: clock() + 1 });
    await host.pass(20);
    await host.settle();
    expect(smtp.mails).toHaveLength(1);
    await host.pass(2);
    await host.settle();
    expect(smtp.mails).toHaveLength(2);
  });
});

describe('in inline mode, after a NAT has dropped the idle connections', () => {
  async function expectRecovery(start) {
    const time = stopTimeOfDay();
    const database = await scratchDatabase();
    const proxy = await startProxy(database.url);
    const host = await start({ ...database, url: proxy.url });
    const { token, otp } = await host.open();
    // Fills a SQL pool.
    await times(8, () => host.service.inspect({ email: ANN }));
    const dropConnections = () => {
      time.advance(400);
      proxy.forgetConnections();
    };

    dropConnections();
    // Its first command is a write.
    expect(outcome(await host.request('bob@example.com'))).toBe('202');
    expect((await host.service.inspect({ email: 'bob@example.com' })).mailsLastHour).toBe(1);
    dropConnections();
    const guesses = await times(2, () => host.verify(token, otherThan(otp)));
    expect(guesses.map(outcome)).toEqual(Array(2).fill('400 otp_incorrect'));
    expect((await host.status(token)).body.attempts_remaining).toBe(3);
    expect(host.logged('error')).toEqual([]);
  }

  it('the first calls succeed, and each write is made once', () =>
    expectRecovery(({ url }) => startHost({ ...inline, database: url }, { database: null })));

  onSqlOnly(() => {
    it("they do so in the app's data source too", () =>
      expectRecovery((database) => startHost(inline, { database })));

    it.each([
      ['its pool', () => ({ poolSize: 20 })],
      [
        "its primary's pool",
        (url) => ({ poolSize: 20, replication: { master: { url }, slaves: [{ url }] } }),
      ],
    ])('they do so when the app itself has filled %s', async (_, typeorm) => {
      const { host, proxy } = await startWithIdlePool(20, typeorm);
      proxy.forgetConnections();
      expect(outcome(await host.request())).toBe('202');
    });

    it.each(['before', 'during'])('the pool closes after a call %s the close', async (when) => {
      const { host, proxy } = await startWithIdlePool(4);
      proxy.forgetConnections();
      if (when === 'during') await host.app.get(Lifecycle).onModuleDestroy();
      await host.service.inspect({ email: ANN });
      await host.close();
      expect(host.dataSource.isInitialized).toBe(false);
    });
  });
});

onSqlOnly(() => {
  it('closes only the one dropped connection to a distant server', async () => {
    const { host, proxy } = await startWithIdlePool(10);
    proxy.addLatency(260);
    proxy.forgetNextUsed();
    expect(outcome(await host.request())).toBe('202');
    proxy.addLatency(0);
    const closed = Array.from({ length: proxy.connections() }).filter((_, at) => !proxy.isOpen(at));
    expect(closed).toHaveLength(1);
    // Every connection is back in the pool.
    await fillPool(host, 10);
  });
});

it('keeps an idle connection that still responds', async () => {
  const time = stopTimeOfDay();
  const proxy = await startProxy((await scratchDatabase()).url);
  const host = await startHost({ ...inline, database: proxy.url }, { database: null });
  const { token } = await host.open();
  const connections = proxy.connections();
  time.advance(400);
  expect(outcome(await host.status(token))).toBe('200');
  expect(proxy.connections()).toBe(connections);
});
