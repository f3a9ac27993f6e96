import { ConfigModule, ConfigService } from '@nestjs/config';
import { Test } from '@nestjs/testing';
import { EmailVerificationModule, EmailVerificationService, VerificationPurpose } from '../../src';
import { TestMailbox, withTestMailbox } from '../../src/testing';
import { ANN } from '../support/api';
import { FROM, PEPPER } from '../support/app';
import { testClock } from '../support/clock';
import { afterTest } from '../support/disposal';
import { codeUnder } from '../support/markdown';
import { runSample } from '../support/samples';
import { startSmtp } from '../support/smtp';

const BASE = { pepper: PEPPER, database: 'sqlite::memory:' };
const forRoot = (options) => EmailVerificationModule.forRoot({ ...BASE, ...options });

async function boot(verification, options, providers = []) {
  const mailbox = new TestMailbox();
  const errors = [];
  const builder = Test.createTestingModule({ imports: [verification], providers }).setLogger({
    log() {},
    warn() {},
    error: (message) => errors.push(message),
  });
  const module = await withTestMailbox(builder, mailbox, options).compile();
  afterTest(() => module.close());
  const service = (await module.init()).get(EmailVerificationService);
  return { mailbox, service, errors, prove: (input) => mailbox.prove(service, input) };
}

describe('withTestMailbox', () => {
  const classOf = (options) =>
    class {
      createEmailVerificationOptions = () => options;
    };

  it.each([
    ['forRoot', forRoot],
    ['useFactory', (all) => EmailVerificationModule.forRootAsync({ useFactory: async () => all })],
    ['useClass', (all) => EmailVerificationModule.forRootAsync({ useClass: classOf(all) })],
  ])("takes the place of the app's SMTP server, with %s", async (_, register) => {
    const smtp = await startSmtp();
    const mail = { from: FROM, transport: smtp.url };
    const { mailbox, prove } = await boot(register({ ...BASE, mail }));
    await prove({ email: ANN });
    expect(mailbox.mails).toMatchObject([{ to: ANN, from: FROM }]);
    expect(smtp.connections).toBe(0);
  });

  it("wins over the app's mail.send, and over a transport among the test's options", async () => {
    const send = jest.fn();
    const { prove } = await boot(forRoot({ mail: { send } }), {
      mail: { send, transport: 'console' },
    });
    await prove({ email: ANN });
    expect(send).not.toHaveBeenCalled();
  });

  it.each([
    undefined,
    { from: undefined, transport: undefined },
    { from: '', transport: '' },
    { from: 'Acme <undefined>', transport: 'undefined' },
    { transport: { host: undefined, port: NaN, auth: {} } },
  ])('boots with the mail settings %j', async (mail) => {
    const { mailbox, prove } = await boot(forRoot({ mail }));
    await prove({ email: ANN });
    expect(mailbox.mails).toHaveLength(1);
  });

  it("replaces the app's options key by key, and within mail too", async () => {
    const clock = testClock();
    const { mailbox, service } = await boot(
      forRoot({
        otpLength: 8,
        maxAttempts: 2,
        limits: { cooldownSeconds: 5 },
        mail: { from: FROM, appName: 'Acme' },
      }),
      { clock, maxAttempts: 3, limits: {}, mail: { appName: 'Test shop' } },
    );
    const { token } = await service.request({ email: ANN });
    expect(await mailbox.waitForMail(ANN)).toMatchObject({
      from: FROM,
      subject: expect.stringContaining('Test shop'),
    });
    clock.advance(10);
    expect(await service.status({ token })).toMatchObject({
      otpLength: 8,
      attemptsRemaining: 3,
      resendIn: 50,
    });
  });

  it('still checks the options', async () => {
    await expect(boot(forRoot({ otpLenght: 8 }))).rejects.toThrow('Write "otpLength"');
    await expect(boot(forRoot(), { mail: { from: 'Acme' } })).rejects.toThrow('mail.from');
  });

  describe('with a factory that throws for its SMTP settings', () => {
    const verification = () =>
      EmailVerificationModule.forRootAsync({
        imports: [ConfigModule],
        inject: [ConfigService],
        useFactory: (config) => ({ ...BASE, mail: { transport: config.getOrThrow('UNSET_URL') } }),
      });

    it("runs on the test's own options, and says so", async () => {
      const { mailbox, prove, errors } = await boot(verification(), BASE);
      await prove({ email: ANN });
      expect(mailbox.mails).toHaveLength(1);
      expect(errors).toEqual([expect.stringMatching(/UNSET_URL.*only the options of withTest/)]);
    });

    it('names both fixes if those have no pepper', async () => {
      await expect(boot(verification())).rejects.toThrow(/UNSET_URL.*any value.*with a pepper/);
    });
  });

  it('refuses a testing module without the module, and closes it unstarted', async () => {
    const hooks = { onModuleInit: jest.fn(), onModuleDestroy: jest.fn() };
    const builder = Test.createTestingModule({ providers: [{ provide: 'app', useValue: hooks }] });
    await expect(
      withTestMailbox(builder, new TestMailbox())
        .useMocker(() => ({}))
        .compile(),
    ).rejects.toThrow('found no EmailVerificationModule');
    expect(hooks.onModuleInit).not.toHaveBeenCalled();
    expect(hooks.onModuleDestroy).toHaveBeenCalled();
  });

  it('refuses a second copy of the package, which it cannot reach', async () => {
    let copy;
    jest.isolateModules(() => (copy = require('../../src/testing')));
    const smtp = await startSmtp();
    const imports = [forRoot({ mail: { from: FROM, transport: smtp.url } })];
    await expect(
      copy.withTestMailbox(Test.createTestingModule({ imports }), new TestMailbox()).compile(),
    ).rejects.toThrow('only one copy');
    expect(smtp.offered).toEqual([]);
  });

  it("refuses options in the mailbox's place, since the app's mailer would then send", () => {
    expect(() => withTestMailbox(Test.createTestingModule({}), { throttle: false })).toThrow(
      'needs a TestMailbox',
    );
  });
});

describe('prove', () => {
  it.each(['background', 'inline'])(
    'finds its own email, and leaves the others unread, in %s mode',
    async (mode) => {
      const { mailbox, service, prove } = await boot(forRoot({ delivery: { mode } }));
      const other = await service.request({ email: ANN, client: '192.0.2.1' });
      const proofs = await Promise.all(
        ['192.0.2.2', '192.0.2.3'].map((client) => prove({ email: 'Ann@Example.com', client })),
      );
      for (const proof of proofs) {
        expect(await service.consumeProof({ proof, purpose: 'verify-email' })).toMatchObject({
          email: ANN,
        });
      }
      expect((await mailbox.waitForMail(ANN)).reference).toBe(other.reference);
      await expect(mailbox.waitForMail(ANN, { timeoutMs: 1 })).rejects.toThrow('No new mail');
    },
  );

  it('proves one address twice in a row', async () => {
    const { prove } = await boot(forRoot());
    expect(await prove({ email: ANN })).not.toBe(await prove({ email: ANN }));
  });

  it("gives a signed-in user's proof, also of a resumed challenge whose email was read", async () => {
    @VerificationPurpose('add-email')
    class AddEmail {
      currentUserId({ user }) {
        return user?.id;
      }
    }
    const { mailbox, service, prove } = await boot(forRoot(), {}, [AddEmail]);
    const input = { email: ANN, purpose: 'add-email', userId: 7, resume: true };
    await service.request(input);
    await mailbox.waitForMail(ANN);
    const proof = await prove(input);
    expect(await service.consumeProof({ ...input, proof })).toMatchObject({ userId: '7' });
    expect(mailbox.mails).toHaveLength(1);
    await expect(prove({ email: ANN, purpose: 'add-email' })).rejects.toThrow('userId');
  });

  it("gives each of two actions' proofs its own details", async () => {
    @VerificationPurpose('payout')
    class Payout {
      currentUserId({ user }) {
        return user?.id;
      }
      describeAction({ context }) {
        return `Send ${context.amount} EUR`;
      }
    }
    const { mailbox, service, prove } = await boot(forRoot(), {}, [Payout]);
    const action = { email: ANN, purpose: 'payout', userId: 7 };
    for (const context of [{ amount: 5 }, { amount: 900 }]) {
      const proof = await prove({ ...action, context });
      expect(await service.consumeProof({ ...action, proof })).toMatchObject({ context });
    }
    expect(mailbox.mails.map(({ action }) => action)).toEqual(['Send 5 EUR', 'Send 900 EUR']);
  });

  it.each([{ skipMail: true }, { notice: 'no-account' }])('refuses the decoy %j', async (decoy) => {
    const { service, prove } = await boot(forRoot());
    await expect(prove({ email: ANN, ...decoy })).rejects.toThrow('A decoy cannot be proved');
    expect((await service.inspect({ email: ANN })).challenges).toEqual([]);
  });

  it('refuses a decoy that it has resumed', async () => {
    const { service, prove } = await boot(forRoot());
    const input = { email: ANN, userId: 7, resume: true };
    await service.request({ ...input, notice: 'no-account' });
    await expect(prove(input)).rejects.toThrow('A decoy cannot be proved');
  });
});

describe('the sample of "Testing your app"', () => {
  runSample(codeUnder('docs/recipes.md', 'Testing your app'), {
    env: process.env,
    modules: { './app.module': require('../support/recipes/app.module') },
  });
});
