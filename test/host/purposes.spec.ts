import { Controller, ForbiddenException, Injectable, Module, Post, Scope } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import {
  EmailVerificationModule,
  EmailVerificationService,
  RequireVerifiedEmail,
  VerificationPurpose,
} from '../../src';
import { ANN, from, outcome, tally, TOKEN } from '../support/api';
import { bootError, startHost } from '../support/host';
import { codeUnder } from '../support/markdown';
import { runSample } from '../support/samples';
import {
  LINK,
  lookUpLink,
  sendFromHandler,
  signedInAs,
  signedInPurpose,
} from '../support/signed-in';
import { gate, times } from '../support/waiting';

const AS_ANN = signedInAs('ann');

function purposeClass(name, members = {}) {
  @VerificationPurpose(name)
  class Handler {}
  Object.assign(Handler.prototype, members);
  return Handler;
}
const linkOf = ({ text }) => /https:\/\/[^#\s]+/.exec(text)?.[0];
const importing =
  (...modules) =>
  (options) => [EmailVerificationModule.forRoot(options), ...modules];

describe('a purpose class', () => {
  it("runs the manual's sample", async () => {
    const { StaffModule } = runSample(codeUnder('docs/purposes.md', 'A class for each purpose'), {
      env: { APP_URL: 'https://app.example' },
    });
    const host = await startHost({}, { register: importing(StaffModule) });
    const request = (email) => host.request(email, {}, { purpose: 'staff-discount' });

    expect(outcome(await request('ann@acme.example.com'))).toBe('403 not_staff');
    expect(outcome(await request('Ann@Acme.example'))).toBe('202');
    expect(linkOf(await host.smtp.nextMail('ann@acme.example'))).toBe(
      'https://app.example/staff-discount',
    );
  });

  it('may inject a service that injects ours', async () => {
    @Injectable()
    class Users {
      constructor(readonly verification: EmailVerificationService) {}
    }
    @VerificationPurpose('verify-email')
    class VerifyEmail {
      seen;
      constructor(readonly users: Users) {}
      async onVerified({ email }) {
        this.seen = await this.users.verification.inspect({ email });
      }
    }
    const host = await startHost({}, { providers: [Users, VerifyEmail] });
    await host.proof();
    expect(host.app.get(VerifyEmail).seen.challenges).toMatchObject([{ status: 'verified' }]);
  });

  it('has its hooks and link to itself, after those of the options', async () => {
    const calls = [];
    const hooksOf = (owner) => ({
      beforeRequest: ({ purpose }) => (
        calls.push(`${owner} before ${purpose}`),
        { context: { [owner]: 1 } }
      ),
      onVerified: ({ context }) => calls.push(`${owner} verified ${Object.keys(context).join()}`),
    });
    const host = await startHost(
      { purposes: ['plain'], mail: { link: 'https://app.example/all' }, ...hooksOf('option') },
      {
        providers: [
          purposeClass('a', { ...hooksOf('a'), link: 'https://app.example/a' }),
          purposeClass('b', {
            ...hooksOf('b'),
            link: ({ purpose }) => `https://app.example/${purpose}`,
          }),
          purposeClass('c', { link: () => undefined }),
          purposeClass('d'),
        ],
      },
    );
    const links = [];
    for (const purpose of ['a', 'b', undefined, 'c', 'd']) {
      const token = await host.token(ANN, {}, { purpose });
      const mail = await host.smtp.nextMail(ANN);
      links.push(linkOf(mail)?.split('/').at(-1));
      await host.verify(token, mail.otp);
    }
    expect(links).toEqual(['a', 'b', 'all', undefined, 'all']);
    expect(calls.slice(0, 10)).toEqual([
      ...['a', 'b'].flatMap((name) => [
        `option before ${name}`,
        `${name} before ${name}`,
        `option verified option,${name}`,
        `${name} verified option,${name}`,
      ]),
      'option before plain',
      'option verified option',
    ]);
    expect(outcome(await host.request(ANN, {}, { purpose: 'e' }))).toBe('400 purpose_unknown');
  });

  it('lets the same code be tried again when its onVerified throws', async () => {
    const onVerified = jest.fn().mockRejectedValueOnce(new ForbiddenException());
    const host = await startHost({}, { providers: [purposeClass('verify-email', { onVerified })] });
    const { token, otp } = await host.open();
    expect([await host.verify(token, otp), await host.verify(token, otp)].map(outcome)).toEqual([
      '403',
      '200',
    ]);
  });

  it("puts a hook's locale before the request's, and skips one that is not offered", async () => {
    const beforeRequest = ({ request }) => ({ locale: request.body.stored });
    const host = await startHost({ beforeRequest });
    for (const [index, stored, lang] of [
      [1, 'de', 'de'],
      [2, 'hu', 'fr'],
      [3, null, 'fr'],
    ]) {
      await host.token(ANN, from(index), { stored, locale: 'fr' });
      expect((await host.smtp.nextMail(ANN)).html).toContain(`lang="${lang}"`);
    }
  });

  it('names itself when its link fails', async () => {
    const host = await startHost(
      {},
      { providers: [purposeClass('verify-email', { link: () => 'ftp://x' })] },
    );
    await host.deliveryBecomes(await host.token(), 'failed');
    expect(host.logged('error', /Handler\.link failed/)).toHaveLength(1);
  });

  it('is found behind a factory, in two modules, and in a lazy module', async () => {
    const [Made, Shared, Lazy] = ['made', 'shared', 'lazy'].map((name) => purposeClass(name));
    @Module({ providers: [Shared] })
    class OtherModule {}
    @Module({ providers: [Lazy] })
    class LazyModule {}
    const host = await startHost(
      {},
      {
        providers: [Shared, { provide: 'made', useFactory: () => new Made() }],
        register: importing(OtherModule),
      },
    );
    await host.app.get(LazyModuleLoader).load(() => LazyModule);
    const purposes = ['made', 'shared', 'lazy'];
    expect(
      tally(
        await times(3, (index) => host.request(ANN, from(index), { purpose: purposes[index] })),
      ),
    ).toEqual({ 202: 3 });
  });

  it.each(['a name', 'its class'])(
    "is found once a lazy module's async factory has made it, under %s",
    async (token) => {
      const [started, made] = [gate(), gate()];
      const VerifyEmail = signedInPurpose();
      const useFactory = async () => (started.open(), await made.opened, new VerifyEmail());
      @Module({ providers: [{ provide: token === 'a name' ? token : VerifyEmail, useFactory }] })
      class LazyModule {}
      const host = await startHost();

      const loading = host.app.get(LazyModuleLoader).load(() => LazyModule);
      await started.opened;
      expect(outcome(await host.request('bob@example.com'))).toBe(
        token === 'a name' ? '202' : '400 purpose_unknown',
      );
      made.open();
      await loading;
      expect(outcome(await host.request())).toBe('401 sign_in_required');
    },
  );

  it('warns once when two registrations share it', async () => {
    const register = (options) =>
      ['short', 'long'].map((path) => EmailVerificationModule.forRoot({ ...options, path }));
    const warnings = async (providers) =>
      (await startHost({}, { register, providers })).logged('warn');
    expect(await warnings([purposeClass('reset')])).toEqual([
      expect.stringMatching(/more than once.*\(reset\)/),
    ]);
    expect(await warnings([])).toEqual([]);
  });

  it("gets the request as it was, whatever the option's hook does to its argument", async () => {
    const ofOption = (context) => void Object.assign(context, { email: 'x', userId: 'bob' });
    const beforeRequest = jest.fn();
    const host = await startHost(
      { beforeRequest: ofOption },
      { providers: [signedInPurpose({ beforeRequest })] },
    );
    await host.token(ANN, AS_ANN);
    expect(beforeRequest.mock.calls).toMatchObject([[{ email: ANN, userId: 'ann' }]]);
  });

  const RequestScoped = Injectable({ scope: Scope.REQUEST });
  it.each([
    [
      'one name twice',
      () => [purposeClass('a'), purposeClass('a')],
      /both have @VerificationPurpose\("a"\)/,
    ],
    [
      'an unset URL',
      () => [purposeClass('a', { link: 'undefined/verify' })],
      /Handler has a bad "link"/,
    ],
    ['plain HTTP', () => [purposeClass('a', { link: 'http://app.example' })], /bad "link"/],
    [
      'a hook that is a value',
      () => [purposeClass('a', { currentUserId: 'id' })],
      /not a function/,
    ],
    [
      'a request scope',
      () => {
        @VerificationPurpose('a')
        @RequestScoped
        class Scoped {}
        return [Scoped];
      },
      /Scoped is request-scoped/,
    ],
    [
      'a request-scoped dependency',
      () => {
        @RequestScoped
        class Tenant {}
        @VerificationPurpose('a')
        class Dependant {
          constructor(readonly tenant: Tenant) {}
        }
        return [Tenant, Dependant];
      },
      /Dependant is request-scoped/,
    ],
  ])('stops the boot for %s', async (_, providers, message) => {
    expect(await bootError({}, { providers: providers() })).toMatch(message);
  });

  it('refuses a bad name, and two names', () => {
    expect(() => purposeClass(undefined)).toThrow(/needs a name/);
    expect(() => VerificationPurpose('b')(purposeClass('a'))).toThrow(/twice/);
  });

  it('warns of a misspelt hook, and not of its own methods', async () => {
    const names = ['onVerify', 'currentUserID', 'isVerified', 'markVerified', 'request', 'current'];
    const members = Object.fromEntries(names.map((name) => [name, () => undefined]));
    const host = await startHost({}, { providers: [purposeClass('a', members)] });
    expect(host.logged('warn').map((line) => line.match(/Handler\.\w+|\w+(?=\?)/g))).toEqual([
      ['Handler.onVerify', 'onVerified'],
      ['Handler.currentUserID', 'currentUserId'],
    ]);
  });
});

describe('a purpose for signed-in users', () => {
  it.each([undefined, null, '', false])(
    'takes %j for nobody, before any beforeRequest',
    async (userId) => {
      const beforeRequest = jest.fn();
      const members = { beforeRequest, currentUserId: async () => userId };
      const host = await startHost(
        { beforeRequest },
        { providers: [purposeClass('verify-email', members)] },
      );
      expect(outcome(await host.request())).toBe('401 sign_in_required');
      expect(beforeRequest).not.toHaveBeenCalled();
    },
  );

  it('binds the challenge to the user, whatever a hook returns', async () => {
    const beforeRequest = jest.fn(() => ({ userId: 'bob' }));
    const onVerified = jest.fn();
    const members = { beforeRequest, onVerified, currentUserId: () => 0 };
    const host = await startHost(
      { beforeRequest },
      { providers: [purposeClass('verify-email', members)] },
    );
    await host.proof();
    expect(
      [...beforeRequest.mock.calls, ...onVerified.mock.calls].map(([{ userId }]) => userId),
    ).toEqual(['0', '0', '0']);
  });

  it.each([
    [0n, '0'],
    [2n ** 64n, '18446744073709551616'],
    [{ toHexString: () => '65f1c0ffee0123456789abcd' }, '65f1c0ffee0123456789abcd'],
  ])('takes the id %p everywhere, and gives it back as %p', async (userId, text) => {
    const host = await startHost(
      { purposes: ['other'], beforeRequest: () => ({ userId }) },
      { providers: [purposeClass('verify-email', { currentUserId: () => userId })] },
    );
    const proof = await host.proof(ANN, {}, { purpose: 'verify-email' });
    expect((await host.signUp(proof)).body.userId).toBe(text);
    const input = { proof: await host.proof(), purpose: 'other', userId };
    expect((await host.service.consumeProof(input)).userId).toBe(text);
    await host.service.request({ email: ANN, userId });
    expect(await host.service.revoke({ userId })).toBe(3);
  });

  it('makes the service demand a user', async () => {
    const { service } = await startHost({}, { providers: [signedInPurpose()] });
    await expect(service.request({ email: ANN })).rejects.toThrow(/userId.*signed-in/);
  });

  it("keeps a challenge that is older than the class from the class's onVerified", async () => {
    const [ofOption, ofClass] = [jest.fn(), jest.fn()];
    const host = await startHost({ onVerified: ofOption });
    const { token, otp } = await host.open();
    @Module({ providers: [signedInPurpose({ onVerified: ofClass })] })
    class LaterModule {}
    await host.app.get(LazyModuleLoader).load(() => LaterModule);

    const { body } = await host.verify(token, otp);
    expect([ofOption.mock.calls.length, ofClass.mock.calls.length]).toEqual([1, 0]);
    expect(outcome(await host.post('/sign-up', body, AS_ANN))).toBe('400 proof_invalid');
  });

  it("lets the decorator's own userId go before the class's", async () => {
    @Controller()
    class OwnController {
      @Post('own')
      @RequireVerifiedEmail('verify-email', { userId: ({ headers }) => headers['x-owner'] })
      own() {}
    }
    const host = await startHost(
      {},
      { providers: [signedInPurpose()], controllers: [OwnController] },
    );
    const body = { email_verification_proof: await host.proof(ANN, AS_ANN) };
    expect(outcome(await host.post('/own', body, AS_ANN))).toBe('400 proof_invalid');
    expect(outcome(await host.post('/own', body, { 'x-owner': 'ann' }))).toBe('201');
  });

  it("counts a link's look-up as a check, and a request with an address as a send", async () => {
    const throttle = { send: { limit: 1 }, check: { limit: 2 } };
    const host = await startHost({ throttle }, { providers: [signedInPurpose()] });
    const { reference } = await sendFromHandler(host);
    expect(tally(await times(3, () => lookUpLink(host, reference, AS_ANN)))).toEqual({
      202: 2,
      '429 rate_limited': 1,
    });
    expect(
      tally(
        await times(2, () => lookUpLink(host, reference, AS_ANN, { email: 'bob@example.com' })),
      ),
    ).toEqual({ 202: 1, '429 rate_limited': 1 });
    expect(linkOf(await host.smtp.nextMail('bob@example.com'))).toBe(LINK);
  });

  it.each(['express', 'fastify'])(
    'resumes with the cookie transport on %s, which adopts nothing',
    async (platform) => {
      const host = await startHost(
        { tokenTransport: 'cookie' },
        { platform, providers: [signedInPurpose()] },
      );
      const { token, reference, otp } = await sendFromHandler(host);
      const { headers, body } = await lookUpLink(host, reference, AS_ANN);
      expect(body).not.toHaveProperty(TOKEN);

      const cookie = { cookie: headers.get('set-cookie').split(';')[0] };
      const adopted = await host.post(
        '/email-verification/status',
        { [TOKEN]: token, adopt: true },
        cookie,
      );
      expect([outcome(adopted), adopted.body.message]).toEqual([
        '400 request_invalid',
        expect.stringContaining("'cookie'"),
      ]);
      expect(outcome(await host.verify(undefined, otp, cookie))).toBe('200');
    },
  );
});

describe("a hook's bad value", () => {
  const returning = (value) => ({ beforeRequest: () => value });

  it.each([
    ['Handler.currentUserId', 'userId', {}, { currentUserId: () => ({ id: 1 }) }],
    ['Handler.currentUserId', 'userId', {}, { currentUserId: () => true }],
    ['Handler.currentUserId', 'userId', {}, { currentUserId: () => ({ toHexString: () => 1 }) }],
    ['Handler.beforeRequest', 'userId', returning({ userId: 1 }), returning({ userId: 1.5 })],
    ['Handler.beforeRequest', 'context', {}, returning({ context: { id: 1n } })],
    ['beforeRequest', 'userId', returning({ userId: '' }), returning({})],
    ['beforeRequest', 'notice', returning({ notice: 'hello' }), {}],
  ])('gives 500, and names %s and its %s in the log', async (hook, field, options, members) => {
    const host = await startHost(options, { providers: [purposeClass('verify-email', members)] });
    expect(outcome(await host.request())).toBe('500');
    expect(host.logged('error')).toEqual([expect.stringMatching(`^${hook} returned.*"${field}"`)]);
    expect((await host.service.inspect({ email: ANN })).mailsLastDay).toBe(0);
  });

  it("names the decorator's userId, and leaves the proof unspent", async () => {
    @Controller()
    class OwnController {
      @Post('own')
      @RequireVerifiedEmail('verify-email', { userId: () => ({ id: 1 }) })
      own() {}
    }
    const host = await startHost({}, { controllers: [OwnController] });
    const proof = await host.proof();
    expect(outcome(await host.post('/own', { email_verification_proof: proof }))).toBe('500');
    expect(host.logged('error')).toEqual([expect.stringContaining('@RequireVerifiedEmail')]);
    await host.service.consumeProof({ proof, purpose: 'verify-email' });
  });
});
