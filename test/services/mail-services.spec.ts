import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import * as ses from '@aws-sdk/client-sesv2';
import sendgrid from '@sendgrid/mail';
import Mailgun from 'mailgun.js';
import * as postmark from 'postmark';
import { Resend } from 'resend';
import { ANN, outcome } from '../support/api';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { codeUnder } from '../support/markdown';
import { runSample } from '../support/samples';

const UNAVAILABLE = '503 mail_unavailable';
const env = {
  SENDGRID_API_KEY: 'SG.test',
  POSTMARK_SERVER_TOKEN: 'test',
  MAILGUN_API_KEY: 'test',
  RESEND_API_KEY: 're_test',
};

/** The SDK's own class, with `settings` added to the last argument of its constructor. */
const withSettings = (Client, settings) =>
  function (...args) {
    const given = typeof args.at(-1) === 'object' ? args.pop() : {};
    return new Client(...args, { ...given, ...settings });
  };
const sesError = (status, type, message) => [status, { message }, { 'x-amzn-errortype': type }];

// `modules` points the real SDK at the stand-in. A response is [status, body, headers].
const SERVICES = {
  'Amazon SES': {
    modules: (endpoint) => ({
      '@aws-sdk/client-sesv2': {
        ...ses,
        SESv2Client: withSettings(ses.SESv2Client, {
          endpoint,
          region: 'us-east-1',
          defaultsMode: 'standard',
          credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
        }),
      },
    }),
    badRecipient: [sesError(400, 'BadRequestException', 'Illegal address')],
    outage: [
      sesError(403, 'UnrecognizedClientException', 'The security token is invalid.'),
      sesError(429, 'TooManyRequestsException', 'Maximum sending rate exceeded.'),
      sesError(400, 'SendingPausedException', 'Sending is paused.'),
    ],
    other: sesError(400, 'MessageRejected', 'Email address is not verified.'),
  },
  SendGrid: {
    modules: (baseUrl) => {
      const service = new sendgrid.MailService();
      const setApiKey = service.setApiKey.bind(service);
      // Setting the key resets the URL.
      service.setApiKey = (key) => {
        setApiKey(key);
        service.client.setDefaultRequest({ baseUrl, proxy: false });
      };
      return {
        '@sendgrid/mail': {
          MailService: function () {
            return service;
          },
        },
      };
    },
    badRecipient: [[400, { errors: [{ field: 'personalizations.0.to.0.email' }] }]],
    outage: [401, 403, 429].map((status) => [status, { errors: [{ field: null }] }]),
    other: [400, { errors: [{ field: 'from.email' }] }],
  },
  Postmark: {
    modules: (url) => ({
      postmark: {
        ...postmark,
        ServerClient: withSettings(postmark.ServerClient, {
          useHttps: false,
          requestHost: new URL(url).host,
        }),
      },
    }),
    badRecipient: [
      [422, { ErrorCode: 406, Message: 'Inactive recipient.' }],
      [422, { ErrorCode: 300, Message: "Error parsing 'To': Illegal email address." }],
    ],
    outage: [
      [401, { ErrorCode: 10, Message: 'No valid token.' }],
      [429, { ErrorCode: 429, Message: 'Rate limit exceeded.' }],
      [422, { ErrorCode: 405, Message: 'Out of credits.' }],
    ],
    other: [422, { ErrorCode: 300, Message: "Error parsing 'From': Illegal email address." }],
    hidesCause: true,
  },
  Mailgun: {
    modules: (url) => ({
      'mailgun.js': class extends Mailgun {
        client(options) {
          return super.client({ ...options, url });
        }
      },
    }),
    badRecipient: [[400, { message: 'to parameter is not a valid address.' }]],
    outage: [
      [401, { message: 'Forbidden' }],
      [429, { message: 'Too many requests' }],
    ],
    other: [400, { message: 'from parameter is not a valid address.' }],
  },
  Resend: {
    modules: (baseUrl) => ({ resend: { Resend: withSettings(Resend, { baseUrl }) } }),
    badRecipient: [[422, { statusCode: 422, message: 'Invalid `to` field.' }]],
    outage: [
      [400, { statusCode: 400, name: 'validation_error', message: 'API key is invalid' }],
      [429, { statusCode: 429, message: 'Too many requests.' }],
    ],
    other: [422, { statusCode: 422, message: 'Invalid `subject` field.' }],
    hidesCause: true,
  },
};

/** Runs a recipe against a stand-in that gives `response`, or with 'lost' hangs up in its place. */
async function startRecipe(name, response) {
  const bodies = [];
  const server = createServer(async (request, reply) => {
    bodies.push(await text(request));
    if (response === 'lost') return void reply.destroy();
    const [status, body, headers] = response;
    reply.writeHead(status, { 'content-type': 'application/json', ...headers });
    reply.end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close().closeAllConnections());
  // Resend's SDK logs each error itself.
  const quiet = jest.spyOn(console, 'error').mockImplementation();
  afterTest(() => quiet.mockRestore());

  const modules = SERVICES[name].modules(`http://127.0.0.1:${server.address().port}`);
  const { options } = runSample(codeUnder('docs/mail-services.md', name), { env, modules });
  const host = await startHost({
    mail: { ...options.mail, replyTo: 'help@acme.example' },
    delivery: { mode: 'inline' },
    beforeRequest: ({ email }) => ({ skipMail: email !== ANN }),
  });
  /** A request, its repeat, which shows whether it used quota, and a decoy, which shows an outage. */
  const outcomes = async () =>
    [await host.request(), await host.request(), await host.request('bob@example.com')].map(
      outcome,
    );
  return { host, server, bodies, outcomes };
}

describe.each(Object.entries(SERVICES))(
  '%s',
  (name, { badRecipient, outage, other, hidesCause }) => {
    it('sends the whole email', async () => {
      const { host, bodies } = await startRecipe(name, [200, {}]);
      const token = await host.token();
      const parts = [ANN, 'no-reply@acme.example', 'help@acme.example', '<html', 'Auto-Submitted'];
      expect(parts.filter((part) => !bodies[0].includes(part))).toEqual([]);
      expect(outcome(await host.verify(token, /(?<=>)\d{6}(?=<)/.exec(bodies[0])[0]))).toBe('200');
    });

    it.each(badRecipient)('blames the recipient for %i %j', async (...response) => {
      const { outcomes } = await startRecipe(name, response);
      expect(await outcomes()).toEqual([
        '422 email_undeliverable',
        '422 email_undeliverable',
        '202',
      ]);
    });

    it.each(outage)('takes %i %j for an outage', async (...response) => {
      const { outcomes, bodies } = await startRecipe(name, response);
      expect(await outcomes()).toEqual([UNAVAILABLE, UNAVAILABLE, UNAVAILABLE]);
      expect(bodies).toHaveLength(2);
    });

    it('takes another bad request for neither', async () => {
      const { outcomes } = await startRecipe(name, other);
      expect(await outcomes()).toEqual([UNAVAILABLE, UNAVAILABLE, '202']);
    });

    it('counts an email whose response is lost, and sends it once', async () => {
      const { outcomes, bodies } = await startRecipe(name, 'lost');
      expect(await outcomes()).toEqual([UNAVAILABLE, '429 cooldown', UNAVAILABLE]);
      expect(bodies).toHaveLength(1);
    });

    it('takes a refused connection for an outage', async () => {
      const { outcomes, server } = await startRecipe(name, 'lost');
      await once(server.close(), 'close');
      expect(await outcomes()).toEqual([
        UNAVAILABLE,
        hidesCause ? '429 cooldown' : UNAVAILABLE,
        UNAVAILABLE,
      ]);
    });
  },
);

it('tells Amazon SES that each part is UTF-8', async () => {
  const { host, bodies } = await startRecipe('Amazon SES', [200, {}]);
  await host.token(ANN, {}, { locale: 'ko' });
  const { Subject, Body } = JSON.parse(bodies[0]).Content.Simple;
  const korean = { Data: expect.stringMatching(/\p{Script=Hangul}/u), Charset: 'UTF-8' };
  expect([Subject, Body.Text, Body.Html]).toEqual([korean, korean, korean]);
});
