import { randomBytes } from 'node:crypto';
import { Logger, type DynamicModule } from '@nestjs/common';
import { EmbeddedSmtp } from './embedded-smtp.js';
import { InboxModule } from './inbox.module.js';

/** Fills in what a trial on one's own machine lacks: secrets, and a mail server with its inbox. */
export async function withStandIns(
  given: NodeJS.ProcessEnv,
): Promise<{ env: NodeJS.ProcessEnv; imports: DynamicModule[] }> {
  const env = { ...given };
  env.APP_URL ||= 'http://127.0.0.1';
  env.MAIL_FROM ||= 'Acme <no-reply@acme.example>';
  for (const name of ['JWT_SECRET', 'EMAIL_VERIFICATION_PEPPER']) {
    if (env[name]) continue;
    env[name] = randomBytes(32).toString('base64');
    if (env.DATABASE_URL) Logger.warn(`${name} is not set, so it changes at each start.`, 'Demo');
  }
  if (env.SMTP_URL) return { env, imports: [] };

  if (env.DATABASE_URL) {
    Logger.warn('SMTP_URL is not set, so the open inbox gives away every account.', 'Demo');
  }
  const smtp = new EmbeddedSmtp();
  env.SMTP_URL = await smtp.listen();
  return { env, imports: [InboxModule.forRoot(smtp)] };
}
