import { scratchDatabase } from '../support/databases';
import { startProcess } from '../support/process-host';
import { hang, startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';

it('leaves no handle open after app.close(), its own pool included, even while the mail server hangs', async () => {
  const smtp = await startSmtp();
  const options = { database: await scratchDatabase(), delivery: { timeoutSeconds: 3600 } };
  const host = await startProcess({ smtp, options });
  await host.open();
  hang(smtp);
  await host.token('bob@example.com');
  await eventually(() => expect(smtp.recipients).toHaveLength(2));
  expect(await host.close()).toBe(0);
});
