import {
  BadRequestException,
  ForbiddenException,
  InternalServerErrorException,
  UnauthorizedException,
} from '@nestjs/common';
import { VerificationFlow } from '../../src/client';
import { suggestAddress } from '../../src/client/typos';
import { ANN, otherThan, outcome } from '../support/api';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { hang } from '../support/smtp';
import { eventually, gate } from '../support/waiting';

/** A host, and a page whose `network[route]` may lose or hold a call. `reload` makes a new flow on the same storage. */
async function openPage(options = { delivery: { mode: 'inline' } }) {
  const host = await startHost(options);
  const items = new Map();
  const storage = {
    getItem: async (key) => items.get(key),
    setItem: async (key, value) => items.set(key, value),
    removeItem: async (key) => items.delete(key),
  };
  const [calls, network] = [[], {}];
  const send = (url, init) => {
    const route = url.split('/').at(-1);
    calls.push(route);
    return (network[route] ?? ((call) => call()))(() => fetch(url, init));
  };
  let flow;
  const reload = async (extra) => {
    flow?.destroy();
    flow = new VerificationFlow({
      baseUrl: `${host.origin}/email-verification`,
      storage,
      fetch: send,
      ...extra,
    });
    afterTest(flow.destroy);
    await flow.restore();
    return flow;
  };
  const count = (route) => calls.filter((called) => called === route).length;
  return { host, items, network, count, reload, flow: await reload() };
}

async function atCode(options) {
  const page = await openPage(options);
  await page.flow.start(' Ann@Example.com');
  return { ...page, otp: await page.host.smtp.nextCode(ANN) };
}

const offline = () => Promise.reject(new TypeError('fetch failed'));
const losingAnswers = (count) => (call) =>
  call().then((response) => (count-- > 0 ? offline() : response));

it('goes from address to proof, with a new state at each change and deadlines as timestamps', async () => {
  const { host, flow } = await openPage();
  const seen = [];
  const unsubscribe = flow.subscribe((state) => seen.push(state));
  const before = Date.now();
  await flow.start(ANN);
  expect(flow.state).toMatchObject({
    email: ANN,
    otpLength: 6,
    delivery: 'sent',
    attemptsRemaining: 5,
  });
  expect(flow.state.expiresAt).toBeGreaterThanOrEqual(before + 600_000);
  expect(flow.state.resendAt).toBeLessThanOrEqual(Date.now() + 60_000);
  await flow.submit(await host.smtp.nextCode(ANN));
  expect(outcome(await host.signUp(flow.state.proof))).toBe('201');
  unsubscribe();
  await flow.back();
  expect(seen.map(({ step, busy }) => `${step} ${busy}`)).toEqual([
    'address true',
    'code false',
    'code true',
    'done false',
  ]);
  expect([flow.state.step, flow.state.proof]).toEqual(['address', undefined]);
});

it('sends a wrong code once, through autofill, a tap, another spelling and a reload', async () => {
  const { flow, otp, count, reload } = await atCode();
  const wrong = otherThan(otp);
  await Promise.all([flow.submit(wrong), flow.submit(wrong)]);
  const reloaded = await reload();
  await reloaded.submit(`${wrong.slice(0, 3)} ${wrong.slice(3)}`);
  expect([
    count('verify'),
    reloaded.state.attemptsRemaining,
    reloaded.state.error.errorCode,
  ]).toEqual([1, 4, 'otp_incorrect']);
});

describe('when the response to /verify is lost', () => {
  it('tries the right code again', async () => {
    const { host, flow, otp, network } = await atCode();
    network.verify = losingAnswers(1);
    await flow.submit(otp);
    expect(outcome(await host.signUp(flow.state.proof))).toBe('201');
  });

  it('does not pay twice for a wrong one', async () => {
    const { flow, otp, network, count } = await atCode();
    network.verify = losingAnswers(1);
    await flow.submit(otherThan(otp));
    expect([count('verify'), flow.state.attemptsRemaining, flow.state.error.errorCode]).toEqual([
      1,
      4,
      'otp_incorrect',
    ]);
  });

  it('finishes after a reload, and forgets the proof once it is spent', async () => {
    const { host, flow, otp, network, reload } = await atCode();
    const answered = gate();
    network.verify = (call) => call().then(() => (answered.open(), gate().opened));
    void flow.submit(otp);
    await answered.opened;
    delete network.verify;
    const { proof } = (await reload()).state;
    expect((await reload()).state).toMatchObject({ step: 'done', proof });
    expect(outcome(await host.signUp(proof))).toBe('201');
    expect((await reload()).state).toMatchObject({ step: 'address', error: undefined, email: '' });
  });
});

it('resumes the challenge of the same address, also after a reload, and not that of another', async () => {
  const { host, flow, otp, count, reload } = await atCode();
  await flow.back();
  const reloaded = await reload();
  expect(reloaded.state).toMatchObject({ step: 'address', email: ANN });
  await reloaded.start('ann');
  expect(reloaded.state).toMatchObject({ step: 'address', error: { errorCode: 'email_invalid' } });
  host.clock.advance(120);
  await reloaded.start('ANN@example.com.');
  await reloaded.submit(otp);
  expect([reloaded.state.step, count('request'), host.smtp.mails.length]).toEqual(['done', 2, 1]);
});

it.each([
  ['at once', false],
  ['while the first request is under way', true],
])('ends at the last of three addresses that are given %s', async (_name, waits) => {
  const { host, flow, network } = await openPage();
  const [begun, released] = [gate(), gate()];
  network.request = (call) => (begun.open(), released.opened.then(call));
  const first = flow.start(ANN);
  if (waits) await begun.opened;
  const later = [flow.start('bob@example.com'), flow.start(ANN)];
  released.open();
  await Promise.all([first, ...later]);
  expect(flow.state).toMatchObject({ step: 'code', email: ANN, busy: false, error: undefined });
  await flow.submit(await host.smtp.nextCode(ANN));
  expect([flow.state.step, host.smtp.mails.length]).toEqual(['done', 1]);
});

it('asks anew when the challenge to resume has ended', async () => {
  const { host, flow } = await atCode();
  await flow.back();
  host.clock.advance(1800);
  await flow.start(ANN);
  await flow.submit(await host.smtp.nextCode(ANN));
  expect(flow.state.step).toBe('done');
});

it('keeps its challenge when /status fails, and apart from that of another purpose', async () => {
  const { otp, network, reload } = await atCode();
  expect((await reload({ purpose: 'other' })).state.step).toBe('address');
  network.status = offline;
  const flow = await reload();
  expect(flow.state).toMatchObject({ step: 'code', error: undefined });
  await flow.submit(otp);
  expect(flow.state.step).toBe('done');
});

it('polls while the email is pending, and asks for the address to be checked after a bounce', async () => {
  const { host, flow, count } = await openPage({});
  const release = hang(host.smtp);
  await flow.start(ANN);
  await eventually(() => expect(count('status')).toBe(1));
  release();
  await eventually(() => expect(flow.state.delivery).toBe('sent'));
  await host.service.reportBounce({ id: host.events.at(-1).id });
  await flow.submit('123456');
  expect(flow.state).toMatchObject({
    step: 'code',
    delivery: 'failed',
    error: { errorCode: 'email_undeliverable' },
  });
});

it('backs off while it polls, and stops when the email is sent', async () => {
  jest.useFakeTimers();
  afterTest(() => jest.useRealTimers());
  const startedAt = Date.now();
  const seconds = [];
  const send = async () => {
    seconds.push((Date.now() - startedAt) / 1000);
    const json = {
      email: ANN,
      delivery: seconds.length > 6 ? 'sent' : 'pending',
      token_expires_in: 1800,
    };
    return { ok: true, status: 200, json: async () => json };
  };
  await new VerificationFlow({ baseUrl: '', fetch: send }).start(ANN);
  await jest.advanceTimersByTimeAsync(600_000);
  expect(seconds).toEqual([0, 1, 3, 7, 15, 30, 45]);
});

describe("the app's own refusal", () => {
  const refusing = (exception) => ({ beforeRequest: () => Promise.reject(exception) });

  it('has its message', async () => {
    const { flow } = await openPage(refusing(new ForbiddenException('That is not your address.')));
    await flow.start(ANN);
    expect(flow.state.error).toMatchObject({
      errorCode: 'unexpected_response',
      appMessage: 'That is not your address.',
    });
  });

  it.each([
    ['a list', new BadRequestException(['a', 'b']), 'a\nb'],
    ['a list with no text', new BadRequestException([{ property: 'a' }, ' ']), undefined],
    ['a 401 with words', new UnauthorizedException('Session over.'), 'Session over.'],
    ['a bare 401', new UnauthorizedException(), undefined],
  ])('keeps only what is written for people: %s', async (_, exception, appMessage) => {
    const { flow } = await openPage(refusing(exception));
    await flow.start(ANN);
    expect(flow.state.error.errorCode).toBe('unexpected_response');
    expect(flow.state.error.appMessage).toBe(appMessage);
  });

  it('is not an error of ours, a 500 or a wrong base URL', async () => {
    const { host, reload } = await openPage(refusing(new InternalServerErrorException('Secret')));
    const errors = [];
    for (const [email, extra] of [['ann'], [ANN], [ANN, { baseUrl: `${host.origin}/wrong` }]]) {
      const flow = await reload(extra);
      await flow.start(email);
      errors.push([flow.state.error.statusCode, flow.state.error.appMessage]);
    }
    expect(errors).toEqual([400, 500, 404].map((status) => [status, undefined]));
  });
});

it('follows a resend, names an earlier code, and starts again after the last attempt', async () => {
  const { host, flow, otp } = await atCode({
    maxAttempts: 2,
    keepEarlierCodes: false,
    otpLength: 12,
  });
  await flow.resend();
  expect(flow.state).toMatchObject({ step: 'code', error: { errorCode: 'cooldown' } });
  host.clock.advance(60);
  await flow.resend();
  await flow.submit(otp);
  expect(flow.state.error.details.superseded).toBe(true);
  await flow.submit(otherThan(otp));
  expect(flow.state).toMatchObject({
    step: 'address',
    email: ANN,
    error: { errorCode: 'attempts_exhausted' },
  });
});

it('never rejects, whatever the storage, the page or the network does', async () => {
  const { host, reload, network, items } = await atCode();
  for (const key of items.keys()) items.set(key, '{"email":');
  expect((await reload()).state.step).toBe('address');

  const fail = () => {
    throw new Error('Denied');
  };
  const noCaptcha = await reload({ fields: fail });
  await noCaptcha.start('bob@example.com');
  expect(noCaptcha.state.error).toMatchObject({
    errorCode: 'unexpected_response',
    message: 'Denied',
  });

  const flow = await reload({ storage: { getItem: fail, setItem: fail, removeItem: fail } });
  network.request = () => gate().opened;
  const stuck = flow.start('eve@example.com');
  await Promise.all([flow.back(), stuck]);
  delete network.request;
  await flow.start('bob@example.com');
  await flow.submit(await host.smtp.nextCode('bob@example.com'));
  expect(flow.state).toMatchObject({ step: 'done', email: 'bob@example.com', busy: false });
});

it.each([
  ['as it is', (text) => text],
  ['without its line breaks, as some browsers paste it', (text) => text.replace(/\r?\n/g, '')],
])('takes the whole email with its link, %s', async (_name, paste) => {
  const { host, flow } = await atCode({
    mail: { link: 'https://app.example/verify', brand: { footer: 'Acme, Singapore 018956' } },
  });
  const { subject, text } = host.smtp.mails[0];
  expect(text).toMatch(/#email-verification=[^]*018956/);
  await flow.submit(paste(`${subject}\n${text}`));
  expect(flow.state).toMatchObject({ step: 'done', attemptsRemaining: 5 });
});

it('clears its storage, and leaves the other flows of a Node process alone', async () => {
  const { host, flow, items } = await atCode();
  const other = new VerificationFlow({ baseUrl: `${host.origin}/email-verification` });
  afterTest(other.destroy);
  await other.start('bob@example.com');
  await flow.clear();
  expect([flow.state.step, flow.state.email, items.size]).toEqual(['address', '', 0]);
  await other.submit(await host.smtp.nextCode('bob@example.com'));
  expect(other.state.step).toBe('done');
});

it('suggests a fix for a typo, and sends all the same', async () => {
  const { flow } = await openPage();
  await flow.start('ann@gmial.com');
  expect(flow.state).toMatchObject({
    step: 'code',
    email: 'ann@gmial.com',
    suggestion: 'ann@gmail.com',
  });
  const typos = ['gmail.con', 'gmai.com', 'gmaill.com', 'gmail,com', 'gmailcom', 'hotmial.com'];
  expect(typos.map((domain) => suggestAddress(`a@${domain}`))).toEqual([
    ...Array(5).fill('a@gmail.com'),
    'a@hotmail.com',
  ]);
  const real = [
    'gmail.com',
    'mail.com',
    'ymail.com',
    'email.com',
    'hotmail.co.uk',
    'yahoo.ca',
    'example.com',
    '',
  ];
  expect(real.filter((domain) => suggestAddress(`a@${domain}`))).toEqual([]);
});
