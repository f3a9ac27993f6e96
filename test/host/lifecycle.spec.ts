import { Inject, Injectable, Module, Scope } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { EmailVerificationModule, EmailVerificationService } from '../../src';
import { ANN, outcome } from '../support/api';
import { buildApp, FROM, PEPPER } from '../support/app';
import { testClock } from '../support/clock';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { refuseRecipients, startSmtp } from '../support/smtp';
import { eventually, gate } from '../support/waiting';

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

it('keeps sending inline while the app drains', async () => {
  const [draining, drained] = [gate(), gate()];
  const drain = { beforeApplicationShutdown: () => (draining.open(), drained.opened) };
  const host = await startHost(
    { delivery: { mode: 'inline' } },
    { providers: [{ provide: 'drain', useValue: drain }] },
  );
  const closed = host.close();
  await draining.opened;
  const answer = await host.request();
  drained.open();
  await closed;
  expect([outcome(answer), answer.body.delivery]).toEqual(['202', 'sent']);
});

it('stops the boot when forRootAsync depends on a request-scoped provider', async () => {
  @Injectable({ scope: Scope.REQUEST })
  class Tenant {}
  @Injectable()
  class Config {
    constructor(@Inject(Tenant) readonly tenant) {}
  }
  @Module({ providers: [Tenant, Config], exports: [Config] })
  class ConfigModule {}
  const register = (options) => [
    EmailVerificationModule.forRootAsync({
      imports: [ConfigModule],
      inject: [Config],
      useFactory: () => options,
    }),
  ];
  expect(await bootError({}, { register })).toMatch(/request-scoped.*no throttle and no retries/);
});

it('retries under LazyModuleLoader, and closes with the server', async () => {
  const [smtp, clock] = [await startSmtp(), testClock()];
  const app = await buildApp({ imports: [], controllers: [], logger: false });
  afterTest(() => app.close());
  const options = {
    pepper: PEPPER,
    database: 'sqlite::memory:',
    mail: { from: FROM, transport: smtp.url },
    clock,
  };
  const lazy = await app.get(LazyModuleLoader).load(() => EmailVerificationModule.forRoot(options));
  const accept = refuseRecipients(smtp, 451);
  await lazy.get(EmailVerificationService).request({ email: ANN });
  await eventually(() => expect(smtp.recipients).toHaveLength(1));
  accept();
  await eventually(() => {
    clock.advance(0.2);
    expect(smtp.mails).toHaveLength(1);
  });
  await app.close();
  await eventually(() => expect(smtp.openConnections()).toBe(0));
});
