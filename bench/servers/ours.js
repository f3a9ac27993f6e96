import { randomBytes } from 'node:crypto';
import { Session } from 'node:inspector/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { TypeOrmModule } from '@nestjs/typeorm';
import { config, FROM, mailCode, POOL_SIZE, serve, smtpOptions } from './harness.js';
import { listen } from './nest-app.js';

const { EmailVerificationModule, EmailVerificationService } = await import(config.build);

// The first 1,000 distinct statements, for the scenario that asks the database for their plans.
const seen = new Map();
const quiet = () => undefined;
const recorder = {
  logQuery: (sql, parameters) => seen.size < 1000 && seen.set(sql, parameters),
  logQueryError: quiet,
  logQuerySlow: quiet,
  logSchemaBuild: quiet,
  logMigration: quiet,
  log: quiet,
};

async function send({ to, otp }) {
  if (config.mailMs) await sleep(config.mailMs);
  mailCode(to, otp);
}

const app = await listen({
  imports: [
    !config.storeUrl &&
      TypeOrmModule.forRoot({
        type: config.type,
        url: config.url,
        poolSize: POOL_SIZE,
        autoLoadEntities: true,
        ...(config.recordSql && { logger: recorder }),
      }),
    EmailVerificationModule.forRoot({
      pepper: randomBytes(32).toString('base64'),
      database: config.storeUrl,
      mail: smtpOptions ? { from: FROM, transport: smtpOptions } : { from: FROM, send },
      ...config.options,
    }),
  ].filter(Boolean),
});

const inspector = new Session();

serve(app.getHttpServer(), {
  async startProfile() {
    inspector.connect();
    await inspector.post('Profiler.enable');
    await inspector.post('Profiler.start');
  },
  stopProfile: async () => (await inspector.post('Profiler.stop')).profile,
  purge: () => app.get(EmailVerificationService).purge(),
  async revoke() {
    const startedAt = performance.now();
    let revoked = 0;
    for (let number = 1; number <= 50; number++) {
      revoked += await app
        .get(EmailVerificationService)
        .revoke({ email: `stored${number}@bench.example` });
      revoked += await app
        .get(EmailVerificationService)
        .revoke({ userId: 1000 + number, purpose: 'verify-email' });
    }
    return { revoked, msEach: (performance.now() - startedAt) / 100 };
  },
  statements: () => [...seen],
});
