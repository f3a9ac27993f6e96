// An app's own code. It is copied into each trial project, and compiled and run there.
import 'reflect-metadata';
import { strict as assert } from 'node:assert';
import { text } from 'node:stream/consumers';
import { Controller, Module, Post, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  EmailVerificationModule,
  RequireVerifiedEmail,
  VerifiedEmail,
  type EmailVerificationOptions,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { EmailVerificationClient } from 'nestjs-email-verification/client';

// @ts-expect-error The pepper may be undefined, but not left out.
export const withoutPepper: EmailVerificationOptions = {};
// @ts-expect-error Numbers are not strings.
export const withText: EmailVerificationOptions = { pepper: undefined, otpLength: '6' };

export const from = 'no-reply@acme.example';

@Controller()
class SignUpController {
  @Post('sign-up')
  @RequireVerifiedEmail('sign-up')
  signUp(@VerifiedEmail() verified: VerifiedAddress): VerifiedAddress {
    return verified;
  }
}

/** Starts an app, runs the whole flow, spends the proof at `path`, and closes the app. */
export async function runFlow(
  options: Partial<EmailVerificationOptions>,
  { imports = [], providers, controllers = [SignUpController] }: ModuleMetadata,
  { path = 'sign-up', body = {} } = {},
): Promise<void> {
  const verification = EmailVerificationModule.forRoot({
    pepper: 'a pepper that only these tests use, 0001',
    purposes: ['sign-up'],
    throttle: { send: { limit: 2 } },
    ...options,
  });
  @Module({ imports: [...imports, verification], providers, controllers })
  class AppModule {}

  const app = await NestFactory.create(AppModule, {
    logger: ['error', 'warn'],
    abortOnError: false,
  });
  try {
    await app.listen(0, '127.0.0.1');
    const origin = await app.getUrl();
    const script = await fetch(`${origin}/email-verification/element.js`);
    assert.match(await script.text(), /customElements/);

    const client = new EmailVerificationClient({ baseUrl: `${origin}/email-verification` });
    const status = `${origin}/email-verification/status`;
    assert.match(await (await fetch(status, { method: 'POST' })).text(), /"request_invalid"/);
    await client.request({ email: 'Ann@example.com' });
    await assert.rejects(client.resend(), { errorCode: 'cooldown' });
    await assert.rejects(client.resend(), { errorCode: 'rate_limited' });
    // The test reads the mail at its SMTP server, and writes the code to our standard input.
    const { proof } = await client.verify(await text(process.stdin));

    const headers = { 'Email-Verification-Proof': proof, 'Content-Type': 'application/json' };
    const signUp = async (): Promise<string> =>
      (
        await fetch(`${origin}/${path}`, { method: 'POST', headers, body: JSON.stringify(body) })
      ).text();
    const email = /[\w.]+@[\w.]+/.exec(await signUp())?.[0];
    assert.match(await signUp(), /"errorCode":"proof_invalid"/);
    console.log(`${email} signed up on Node ${process.versions.node}`);
  } finally {
    await app.close();
  }
}
