import { ANN, outcome } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { hang, startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';

it('leaves no handle open after app.close(), even while the mail server hangs', async () => {
  const smtp = await startSmtp();
  const options = { delivery: { timeoutSeconds: 3600 } };
  const host = await startProcess({ smtp, database: await scratchDatabase(), options });
  await host.open();
  hang(smtp);
  await host.token('bob@example.com');
  await eventually(() => expect(smtp.recipients).toHaveLength(2));
  expect(await host.close()).toBe(0);
});

it.each([
  ['inline', 0],
  ['background', 1],
])('in %s mode starts %i repeating timers', async (mode, count) => {
  const setInterval = jest.spyOn(globalThis, 'setInterval');
  afterTest(() => setInterval.mockRestore());
  const host = await startHost({ delivery: { mode }, throttle: {} });
  await host.proof();
  expect(setInterval).toHaveBeenCalledTimes(count);
});

it('works once a data source is initialised after the boot', async () => {
  const host = await startHost({}, { typeorm: { manualInitialization: true } });
  expect(outcome(await host.request())).toBe('503 store_unavailable');
  await host.dataSource.initialize();
  expect((await host.signUp(await host.proof())).body.email).toBe(ANN);
});
