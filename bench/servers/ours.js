import { randomBytes } from 'node:crypto';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EmailVerificationModule, EmailVerificationService } from '../../dist/index.js';
import { config, FROM, mailCode, POOL_SIZE, serve, smtpOptions } from './harness.js';
import { listen } from './nest-app.js';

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

const app = await listen({
  imports: [
    TypeOrmModule.forRoot({
      type: config.type,
      url: config.url,
      poolSize: POOL_SIZE,
      autoLoadEntities: true,
      ...(config.recordSql && { logger: recorder }),
    }),
    EmailVerificationModule.forRoot({
      pepper: randomBytes(32).toString('base64'),
      mail: smtpOptions
        ? { from: FROM, transport: smtpOptions }
        : { from: FROM, send: async ({ to, otp }) => mailCode(to, otp) },
      ...config.options,
    }),
  ],
});

serve(app.getHttpServer(), {
  purge: () => app.get(EmailVerificationService).purge(),
  statements: () => [...seen],
});
