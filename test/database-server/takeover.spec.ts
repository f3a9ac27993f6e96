import { ANN, outcome, tally } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { hang, startSmtp } from '../support/smtp';
import { eventually, times } from '../support/waiting';

it('delivers the 200 emails of a killed process from two new ones, once each', async () => {
  const shared = { smtp: await startSmtp(), database: await scratchDatabase() };
  const { smtp } = shared;
  const address = (index) => `user${index}@example.com`;
  const killed = await startProcess(shared);
  hang(smtp);
  const tokens = await times(200, (index) => killed.token(address(index)));
  await killed.kill();
  expect(smtp.mails).toEqual([]);

  smtp.onRecipient = async () => undefined;
  const heirs = await times(2, () => startProcess(shared));
  await times(2, (index) => heirs[index].advance(60));
  await eventually(() => expect(smtp.mails.length).toBeGreaterThanOrEqual(200), 40_000);
  const answers = await times(200, async (index) =>
    heirs[index % 2].verify(tokens[index], await smtp.nextCode(address(index))),
  );
  expect(tally(answers)).toEqual({ 200: 200 });
  expect(await times(2, (index) => heirs[index].close())).toEqual([0, 0]);
  expect(smtp.mails).toHaveLength(200);
});

it('leaves email in flight or queued with its live process, however slow the server is', async () => {
  const options = { delivery: { concurrency: 1, timeoutSeconds: 600 } };
  const owner = await startHost(options);
  const { smtp, database, clock } = owner;
  const rival = await startHost(options, { smtp, database, clock });
  const release = hang(smtp);
  const tokens = [await owner.token(ANN), await owner.token('bob@example.com')];
  await eventually(() => expect(smtp.recipients).toHaveLength(1));

  for (let step = 0; step < 10; step++) {
    clock.advance(30);
    await rival.poll();
    await owner.poll();
  }
  release();
  expect(outcome(await rival.verify(tokens[0], await smtp.nextCode(ANN)))).toBe('200');
  expect(outcome(await rival.verify(tokens[1], await smtp.nextCode('bob@example.com')))).toBe(
    '200',
  );
  expect(smtp.recipients).toHaveLength(2);
  expect(rival.events.map(({ type }) => type)).not.toContain('sent');
});
