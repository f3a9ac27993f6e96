import { ANN } from '../support/api';
import { databaseKind, scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { startRelease } from '../support/release';
import { hang, refuseRecipients, startSmtp } from '../support/smtp';
import { storedChallenges } from '../support/stored';
import { eventually, times } from '../support/waiting';

const CHANGED = { type: 'password-changed', email: ANN };

const share = async () => ({
  smtp: await startSmtp(),
  database: await scratchDatabase({ persistent: true }),
});

it('sends the notifications of a killed process, each once, though two processes find them', async () => {
  const shared = await share();
  const { smtp } = shared;
  const killed = await startProcess(shared);
  hang(smtp);
  const addresses = Array.from({ length: 20 }, (_, index) => `user${index}@example.com`);
  for (const email of addresses) await killed.notify({ ...CHANGED, email });
  await eventually(() => expect(smtp.recipients).not.toEqual([]));
  await killed.kill();
  smtp.onRecipient = async () => undefined;

  // SQLite serves one process.
  const hosts = [await startHost({}, shared)];
  if (databaseKind !== 'sqlite') hosts.push(await startHost({}, shared));
  await times(hosts.length, (index) => {
    hosts[index].clock.advance(5 * 3600);
    return hosts[index].poll();
  });
  await eventually(async () =>
    expect((await storedChallenges(hosts[0])).map(({ delivery }) => delivery)).toEqual(
      Array(20).fill('sent'),
    ),
  );
  const delivered = smtp.mails.flatMap(({ recipients }) => recipients) as string[];
  expect(delivered.sort()).toEqual(addresses.sort());
});

// Version 0.4 did not run on MongoDB.
if (databaseKind !== 'mongodb') {
  it('is never sent as a code by version 0.4', async () => {
    const shared = await share();
    const first = await startHost({}, shared);
    const accept = refuseRecipients(shared.smtp, 451);
    await first.service.notify(CHANGED);
    await eventually(() => expect(first.logged('warn', /will be repeated/)).toHaveLength(1));
    // Due after the notification, so its arrival shows that the old process has seen both.
    first.clock.advance(4);
    await first.token('later@example.com');
    await eventually(() => expect(first.logged('warn', /will be repeated/)).toHaveLength(2));
    await first.close();
    accept();

    const old = await startRelease(4, shared);
    await old.advance(30);
    await shared.smtp.nextCode('later@example.com');
    expect(await old.close()).toBe(0);
    expect(shared.smtp.offered).toHaveLength(1);
    const [notification] = await storedChallenges(await startHost({}, shared));
    expect(notification).toMatchObject({ email: ANN, delivery: 'failed' });
  });
}
