// The entry point of an earlier release. It is copied into that release's tree, so these imports are the old files.
import 'reflect-metadata';
import { EmailVerificationModule } from '../../src';
import { buildApp, FROM, PEPPER } from './app';
import { testClock } from './clock';

const { database, smtpUrl, diesInHookOf, options } = JSON.parse(process.argv[2]);
const clock = testClock();

const verification = EmailVerificationModule.forRoot({
  pepper: PEPPER,
  mail: { from: FROM, transport: smtpUrl },
  clock,
  throttle: false,
  beforeRequest: ({ request }) => request.body.decision,
  onVerified({ email }) {
    if (email === diesInHookOf) process.kill(process.pid, 'SIGKILL');
  },
  ...(database?.type === 'redis' && { database: database.url }),
  ...options,
});

void buildApp({ database, imports: [verification], logger: false }).then(async (app) => {
  process.on('message', ({ advance }) => process.send(clock.advance(advance)));
  process.on('disconnect', () => void app.close());
  process.send(await app.getUrl());
});
