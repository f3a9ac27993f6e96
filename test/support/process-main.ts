// The entry point of a host that runs as a process of its own.
import 'reflect-metadata';
import { ThrottlerStorageRedisService } from '@nest-lab/throttler-storage-redis';
import { EmailVerificationModule, EmailVerificationService } from '../../src';
import { buildApp, FROM, PEPPER, databaseOption } from './app';
import { testClock } from './clock';
import { signedInPurpose } from './signed-in';

const { database, smtpUrl, redisUrl, diesInHook, trusted, signedIn, options } = JSON.parse(
  process.argv[2],
);
const clock = testClock();

const throttle = redisUrl
  ? { storage: new ThrottlerStorageRedisService(redisUrl), ...options.throttle }
  : (options.throttle ?? false);
const verification = EmailVerificationModule.forRoot({
  pepper: PEPPER,
  mail: { from: FROM, transport: smtpUrl },
  clock,
  beforeRequest: () => ({ trusted }),
  onVerified: diesInHook && (() => process.kill(process.pid, 'SIGKILL')),
  ...options,
  ...databaseOption(options.database ?? database),
  throttle,
});

const providers = signedIn ? [signedInPurpose()] : [];

void buildApp({ database, imports: [verification], providers, logger: false }).then(async (app) => {
  const service = app.get(EmailVerificationService);
  process.on('message', async ({ advance, notify }) =>
    process.send(notify ? await service.notify(notify) : clock.advance(advance)),
  );
  // No exit call: the process must end by itself once the app has closed.
  process.on('disconnect', () => void app.close());
  process.send(await app.getUrl());
});
