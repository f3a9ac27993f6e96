// A host's own code. It is copied into each trial project, and compiled and run there.
import 'reflect-metadata';
import { strict as assert } from 'node:assert';
import { Controller, Module, Post, type INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  EmailVerificationModule,
  emailVerificationMigrations,
  RequireVerifiedEmail,
  VerifiedEmail,
  type EmailVerificationOptions,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { EmailVerificationClient } from 'nestjs-email-verification/client';
import { DataSource } from 'typeorm';

// @ts-expect-error The pepper may be undefined, but not left out.
export const withoutPepper: EmailVerificationOptions = {};
// @ts-expect-error Numbers are not strings.
export const withText: EmailVerificationOptions = { pepper: undefined, otpLength: '6' };

@Controller()
class SignUpController {
  @Post('sign-up')
  @RequireVerifiedEmail('verify-email')
  signUp(@VerifiedEmail() verified: VerifiedAddress): VerifiedAddress {
    return verified;
  }
}

export async function startApp(mail: EmailVerificationOptions['mail']): Promise<INestApplication> {
  @Module({
    imports: [
      TypeOrmModule.forRoot({
        type: 'sqljs',
        autoLoadEntities: true,
        entityPrefix: 'app_',
        migrations: [...emailVerificationMigrations],
        migrationsRun: true,
      }),
      EmailVerificationModule.forRoot({
        pepper: 'a pepper that only these tests use, 0001',
        mail,
        throttle: { send: { limit: 2 } },
      }),
    ],
    controllers: [SignUpController],
  })
  class AppModule {}

  const app = await NestFactory.create(AppModule, {
    logger: ['error', 'warn'],
    abortOnError: false,
  });
  await app.listen(0, '127.0.0.1');
  return app;
}

/** Runs the whole flow, closes the app, and returns the address that signed up. */
export async function runFlow(
  app: INestApplication,
  readCode: () => Promise<string>,
): Promise<string> {
  try {
    const origin = await app.getUrl();
    const client = new EmailVerificationClient({ baseUrl: `${origin}/email-verification` });
    await client.request({ email: 'Ann@example.com' });
    await assert.rejects(client.resend(), { errorCode: 'cooldown' });
    await assert.rejects(client.resend(), { errorCode: 'rate_limited' });
    const { proof } = await client.verify(await readCode());

    const signUp = (): Promise<Response> =>
      fetch(`${origin}/sign-up`, {
        method: 'POST',
        headers: { 'Email-Verification-Proof': proof },
      });
    const { email } = (await (await signUp()).json()) as VerifiedAddress;
    assert.equal((await signUp()).status, 400);
    assert.equal(
      (await app.get(DataSource).driver.createSchemaBuilder().log()).upQueries.length,
      0,
    );
    return email;
  } finally {
    await app.close();
  }
}
