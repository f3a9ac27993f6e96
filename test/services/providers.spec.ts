import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { MailModule, ResendTransport, SmtpTransport } from '@nestjs/mail';
import { Webhook } from 'standardwebhooks';
import { ANN, outcome } from '../support/api';
import { FROM } from '../support/app';
import { afterTest } from '../support/disposal';
import { codeUnder } from '../support/markdown';
import { runSample, startRecipes } from '../support/samples';
import { refuseRecipients, startSmtp } from '../support/smtp';

const INLINE = { delivery: { mode: 'inline' } };
const WEBHOOK_SECRET = `whsec_${btoa('a secret that only these tests use')}`;

/** A stand-in for Resend's API. An address such as `422@…` gets that status, and `lost@…` no answer. */
async function startResend() {
  const mails = [];
  const server = createServer(async (request, response) => {
    const mail = await json(request);
    const name = String(mail.to).split('@')[0];
    if (!Number(name)) mails.push(mail);
    if (name === 'lost') return void response.destroy();
    const statusCode = Number(name) || 200;
    const answer =
      statusCode === 200
        ? { id: 'sent' }
        : { statusCode, name: 'error', message: 'Invalid `to` field.' };
    response
      .writeHead(statusCode, { 'content-type': 'application/json' })
      .end(JSON.stringify(answer));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close().closeAllConnections());
  return { mails, baseUrl: `http://127.0.0.1:${server.address().port}` };
}

async function startWithBounces() {
  const resend = await startResend();
  // The SDK reads its address from the environment, and logs each error unless that says production.
  const replaced = jest.replaceProperty(process, 'env', {
    ...process.env,
    RESEND_BASE_URL: resend.baseUrl,
    NODE_ENV: 'production',
  });
  afterTest(() => replaced.restore());
  const env = { RESEND_API_KEY: 're_test', RESEND_WEBHOOK_SECRET: WEBHOOK_SECRET };
  const { options } = runSample(codeUnder('docs/mail-services.md', 'Resend'), { env });
  return {
    resend,
    host: await startRecipes(['Bounces'], { ...INLINE, ...options }, { env, rawBody: true }),
  };
}

const startWithNestMail = (transport, app) =>
  startRecipes(['@nestjs/mail'], INLINE, {
    imports: [MailModule.forRoot({ transport, from: FROM })],
    ...app,
  });

it('classifies the failures of @nestjs/mail, and counts only what may have arrived', async () => {
  const resend = await startResend();
  const host = await startWithNestMail(
    new ResendTransport({ apiKey: 're_test', baseUrl: resend.baseUrl }),
  );
  const twice = async (name) => [
    outcome(await host.request(`${name}@example.com`)),
    outcome(await host.request(`${name}@example.com`)),
  ];
  expect(await twice('422')).toEqual(Array(2).fill('422 email_undeliverable'));
  expect(await twice('429')).toEqual(Array(2).fill('503 mail_unavailable'));
  expect(await twice('lost')).toEqual(['503 mail_unavailable', '429 cooldown']);
  const token = await host.token();
  expect(resend.mails).toHaveLength(2);
  expect(outcome(await host.verify(token, /\d{6}/.exec(resend.mails[1].text)[0]))).toBe('200');
});

it("ends at a permanent refusal of @nestjs/mail's SMTP client, and refunds it", async () => {
  const smtp = await startSmtp();
  const host = await startWithNestMail(new SmtpTransport({ url: smtp.url, startTls: 'never' }), {
    smtp,
  });
  const accept = refuseRecipients(smtp, 550, '5.1.1 No such user');
  expect(outcome(await host.request())).toBe('422 email_undeliverable');
  accept();
  expect(await host.proof()).toEqual(expect.any(String));
});

it('takes a bounce from a signed webhook, and from no other', async () => {
  const { host, resend } = await startWithBounces();
  const token = await host.token(ANN);
  const [{ name, value }] = resend.mails[0].tags;
  const event = { type: 'email.bounced', data: { tags: { [name]: value } } };
  const postSignedBy = async (secret) => {
    const now = new Date();
    const { status } = await host.post('/mail-events', event, {
      'svix-id': 'event-1',
      'svix-timestamp': String(Math.floor(now.getTime() / 1000)),
      'svix-signature': new Webhook(secret).sign('event-1', now, JSON.stringify(event)),
    });
    return [status, (await host.status(token)).body.delivery];
  };
  expect(await postSignedBy(`whsec_${btoa('the secret of someone else')}`)).toEqual([401, 'sent']);
  expect(await postSignedBy(WEBHOOK_SECRET)).toEqual([204, 'failed']);
});
