import { getDataSourceToken } from '@nestjs/typeorm';
import { EmailVerificationModule, EmailVerificationService } from '../../src';
import { BackgroundDelivery } from '../../src/delivery/background.delivery';
import { apiOf } from './api';
import { buildApp, FROM, PEPPER, databaseOption } from './app';
import { testClock } from './clock';
import { scratchDatabase } from './databases';
import { afterTest } from './disposal';
import { startSmtp } from './smtp';
import { eventually } from './waiting';

/**
 * Starts a host in this process, on a scratch database and its own SMTP server, with the guard off.
 * `options` go to `forRoot`; `register` may wrap that call, and the rest goes to `buildApp`.
 * With `database: null`, the host has no TypeORM.
 */
export async function startHost(
  options = {},
  { smtp, database, typeorm, base, clock = testClock(), register, ...app } = {},
) {
  smtp ??= await startSmtp();
  if (database === undefined) database = await scratchDatabase();
  register ??= (all) => [EmailVerificationModule.forRoot(all)];
  const mail = {
    from: FROM,
    transport: options.mail?.send ? undefined : smtp.url,
    ...options.mail,
  };

  const logs = [];
  const logAs =
    (level) =>
    (...parts) =>
      void logs.push({ level, text: parts.map((part) => String(part?.stack ?? part)).join(' ') });
  const nest = await buildApp({
    database: database && { ...database, ...typeorm },
    imports: register({
      pepper: PEPPER,
      throttle: false,
      clock,
      ...databaseOption(database),
      ...options,
      mail,
    }),
    logger: Object.fromEntries(
      ['log', 'warn', 'error', 'debug', 'verbose', 'fatal'].map((level) => [level, logAs(level)]),
    ),
    ...app,
  });
  let closed;
  const close = () => (closed ??= nest.close());
  afterTest(() => {
    // Spares the close its wait for mail that a test has left hanging.
    smtp.dropConnections();
    return close();
  });

  const api = apiOf(await nest.getUrl(), smtp, base);
  const service = nest.get(EmailVerificationService);
  const events = [];
  service.events.subscribe((event) => events.push(event));
  return {
    ...api,
    app: nest,
    dataSource:
      database && !databaseOption(database) && nest.get(getDataSourceToken(typeorm?.name)),
    database,
    service,
    smtp,
    clock,
    events,
    logs,
    close,
    logged: (level, pattern = /EmailVerification$/) =>
      logs
        .filter((line) => line.level === level && pattern.test(line.text))
        .map(({ text }) => text),
    /** Does now what the timer would within seconds: mail must be due for one poll, and one may be under way. */
    async poll() {
      for (let count = 0; count < 3; count++) await nest.get(BackgroundDelivery).poll();
    },
    deliveryBecomes: (token, delivery) =>
      eventually(async () => expect((await api.status(token)).body.delivery).toBe(delivery)),
  };
}

export const bootError = (...args) =>
  startHost(...args).then(
    () => 'It booted.',
    (error) => error.message,
  );
