import { Lifecycle } from '../../src/lifecycle';
import { BackgroundDelivery } from '../../src/delivery/background.delivery';
import { ANN, outcome } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startProxy } from '../support/proxy';
import { hang } from '../support/smtp';
import { stopTimeOfDay } from '../support/time-of-day';
import { eventually, times } from '../support/waiting';

async function startBehindProxy(options, typeorm) {
  const database = await scratchDatabase();
  const proxy = await startProxy(database.url);
  return {
    proxy,
    host: await startHost(options, { database: { ...database, url: proxy.url }, typeorm }),
  };
}

it.each(['down', 'silent'])(
  'answers store_unavailable while the database is %s, and recovers by itself',
  async (state) => {
    const onVerified = jest.fn();
    const { proxy, host } = await startBehindProxy({ onVerified });
    const proof = await host.proof('bob@example.com');
    const { token, otp } = await host.open();
    await host.deliveryBecomes(token, 'sent');

    proxy.become(state);
    const answers = await Promise.all([
      host.request('eve@example.com'),
      host.verify(token, otp),
      host.resend(token),
      host.status(token),
      host.cancel(token),
      host.signUp(proof),
    ]);
    expect(answers.map(outcome)).toEqual(Array(6).fill('503 store_unavailable'));
    expect(onVerified).toHaveBeenCalledTimes(1);
    expect(host.logged('error').join()).toContain('The database is not available');
    expect(JSON.stringify(host.logs)).not.toContain(ANN);

    proxy.become('up');
    await eventually(async () => expect(outcome(await host.status(token))).toBe('200'));
    expect(
      [
        await host.verify(token, otp),
        await host.signUp(proof),
        await host.request('eve@example.com'),
      ].map(outcome),
    ).toEqual(['200', '201', '202']);
  },
);

it("frees a connection that has gone silent from the host's pool", async () => {
  stopTimeOfDay();
  const { proxy, host } = await startBehindProxy({ delivery: { mode: 'inline' } }, { poolSize: 1 });
  const { token, otp } = await host.open();
  proxy.forgetConnections();
  expect(outcome(await host.verify(token, otp))).toBe('503 store_unavailable');
  expect(outcome(await host.verify(token, otp))).toBe('200');
});

it('does not send again an email that was accepted during an outage', async () => {
  const { proxy, host } = await startBehindProxy();
  const release = hang(host.smtp);
  const token = await host.token();
  proxy.become('down');
  release();
  const otp = await host.smtp.nextCode(ANN);
  await eventually(() => expect(host.logged('error')).not.toEqual([]));

  host.clock.advance(120);
  proxy.become('up');
  await host.poll();
  await host.deliveryBecomes(token, 'sent');
  expect(outcome(await host.verify(token, otp))).toBe('200');
  expect(host.smtp.mails).toHaveLength(1);
});

it("does not take a live process's email over as soon as an outage has outlasted its lease", async () => {
  const { proxy, host: owner } = await startBehindProxy({ delivery: { timeoutSeconds: 600 } });
  const { smtp, database, clock } = owner;
  const rival = await startHost({}, { smtp, database, clock });
  // From here on the test says when the rival polls.
  const poller = rival.app.get(BackgroundDelivery);
  clearInterval(poller.timer);
  const release = hang(smtp);
  const token = await owner.token();

  proxy.become('down');
  clock.advance(120);
  await rival.poll();
  proxy.become('up');
  await poller.poll();
  // Had the rival found the mail due, it would be claiming it by now.
  await rival.status(token);
  await owner.poll();
  await rival.poll();

  release();
  await owner.deliveryBecomes(token, 'sent');
  await rival.close();
  expect(smtp.recipients).toEqual([ANN]);
});

it('drops pooled connections that a failover has left on a read-only node', async () => {
  const host = await startHost({ delivery: { mode: 'inline' } }, { typeorm: { poolSize: 4 } });
  const runners = await times(4, () => host.dataSource.createQueryRunner());
  const readOnly =
    host.database.type === 'postgres'
      ? 'SET default_transaction_read_only = on'
      : 'SET SESSION TRANSACTION READ ONLY';
  await Promise.all(runners.map((runner) => runner.query(readOnly)));
  await Promise.all(runners.map((runner) => runner.release()));

  const responses = [];
  for (let index = 0; index < 8; index++) {
    responses.push(outcome(await host.request(`user${index}@example.com`)));
  }
  expect(responses[0]).toBe('503 store_unavailable');
  expect(responses.filter((response) => response !== '202').length).toBeLessThanOrEqual(4);
  expect(host.logged('error').join()).toContain('read-only');
});

it.each(['before', 'during'])(
  'closes the pool after a statement has timed out %s the close',
  async (when) => {
    stopTimeOfDay();
    const { proxy, host } = await startBehindProxy(
      { delivery: { mode: 'inline' } },
      { poolSize: 1 },
    );
    const { token } = await host.open();
    proxy.forgetConnections();
    if (when === 'during') await host.app.get(Lifecycle).onModuleDestroy();
    expect(outcome(await host.status(token))).toBe('503 store_unavailable');
    await host.close();
    expect(host.dataSource.isInitialized).toBe(false);
  },
);

it('gives up cancelling on a server that has gone, and frees the connection', async () => {
  stopTimeOfDay();
  const { proxy, host } = await startBehindProxy({ delivery: { mode: 'inline' } }, { poolSize: 1 });
  const { token } = await host.open();
  proxy.become('silent');
  expect(outcome(await host.status(token))).toBe('503 store_unavailable');
  // The server never acknowledges the cancel, and still the pooled connection is closed.
  await eventually(() => expect(proxy.isOpen(0)).toBe(false));
  proxy.become('up');
  await eventually(async () => expect(outcome(await host.status(token))).toBe('200'));
});
