import { ApolloDriver } from '@nestjs/apollo';
import { GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import { TerminusModule } from '@nestjs/terminus';
import {
  addTransactionalDataSource,
  initializeTransactionalContext,
  StorageDriver,
} from 'typeorm-transactional';
import { EmailVerificationClient } from '../../src/client';
import { ANN, from, outcome } from '../support/api';
import { startRecipes } from '../support/samples';

const BOB = 'bob@example.com';
const SIGN_UP = { purposes: ['sign-up'] };
const signedIn = ({ id }) => ({ authorization: id });

describe('the account recipes together, behind a global auth guard', () => {
  const RESET = { purpose: 'reset-password' };
  const CHANGE = { purpose: 'change-email' };
  const open = (route) => Reflect.defineMetadata('isPublic', true, route);
  async function start() {
    const host = await startRecipes([
      'One hook for three purposes',
      'Sign-up',
      'Password reset',
      'Change of address',
      'A global auth guard',
    ]);
    open(host.exported.SignUpController.prototype.signUp);
    open(host.exported.PasswordController.prototype.reset);
    const reset = (email_verification_proof, password) =>
      host.post('/reset-password', { email_verification_proof, password });
    return { ...host, reset };
  }

  it('sign up, tell only the owner that the account exists, and reset its password once', async () => {
    const host = await start();
    expect((await host.signUp(await host.proof())).body.email).toBe(ANN);
    await host.deliveryBecomes(await host.token(ANN, from(1)), 'sent');
    expect((await host.smtp.nextMail(ANN)).subject).toContain('already have an account');

    await host.proof('thief@example.com', signedIn(host.users.all[0]), CHANGE);
    const proofs = [await host.proof(ANN, {}, RESET), await host.proof(ANN, {}, RESET)];
    expect(
      [await host.reset(proofs[1], 'new'), await host.reset(proofs[0], 'newer')].map(outcome),
    ).toEqual(['201', '400 proof_invalid']);
    expect(host.users.all[0].password).toBe('new');
    expect(host.users.signedOut).toEqual([host.users.all[0].id]);
    expect((await host.service.inspect({ email: 'thief@example.com' })).challenges).toEqual([]);
    await host.token(BOB, {}, RESET);
    expect((await host.smtp.nextMail(BOB)).subject).toContain('No account');
  });

  it("reset nobody's password for an address that differs by an accent", async () => {
    const host = await start();
    const [jose, accented] = [
      await host.users.create('jose@example.com', 'old'),
      'josé@example.com',
    ];
    await host.token(accented, {}, RESET);
    expect((await host.smtp.nextMail(accented)).subject).toContain('No account');

    const { token } = await host.service.request({ email: accented, ...RESET });
    const { proof } = await host.service.verify({ token, otp: await host.smtp.nextCode(accented) });
    expect([outcome(await host.reset(proof, 'new')), jose.password]).toEqual(['404', 'old']);
  });

  it('trust only a signed-in account that has proved its address', async () => {
    const host = await start();
    const ann = await host.users.create(ANN, '', { verified: true });
    const stranger = await host.users.create('ann+x@example.com', '');
    for (let client = 0; client < 10; client++) {
      await host.token(stranger.email, { ...from(client), ...signedIn(stranger) }, RESET);
    }
    expect(
      [
        await host.request(stranger.email, signedIn(stranger), RESET),
        await host.request(ANN, signedIn(stranger), RESET),
        await host.request(ANN, signedIn(ann), RESET),
      ].map(outcome),
    ).toEqual(['429 send_limit', '429 send_limit', '202']);
  });

  it('change an address, and an older change cannot undo it', async () => {
    const host = await start();
    const [ann, bob] = [await host.users.create(ANN, ''), await host.users.create(BOB, '')];
    expect(outcome(await host.request(BOB, {}, CHANGE))).toBe('401');
    await host.token(BOB, signedIn(ann), CHANGE);
    expect((await host.smtp.nextMail(BOB)).subject).toContain('already have an account');

    const older = await host.proof('older@example.com', signedIn(ann), CHANGE);
    const newer = await host.proof('newer@example.com', signedIn(ann), CHANGE);
    const change = (user, email_verification_proof) =>
      host.post('/change-email', { email_verification_proof }, signedIn(user));
    expect(
      [await change(bob, newer), await change(ann, newer), await change(ann, older)].map(outcome),
    ).toEqual(['400 proof_invalid', '201', '400 proof_invalid']);
    expect(ann.email).toBe('newer@example.com');
  });
});

it('keeps mail out of readiness', async () => {
  const host = await startRecipes(['Health checks'], {}, { imports: [TerminusModule] });
  const probe = async () => {
    await host.app.get(host.exported.HealthController).refresh();
    return Promise.all(
      ['ready', 'mail'].map((name) => host.send(`/health/${name}`, { method: 'GET' })),
    );
  };
  expect((await probe()).map(outcome)).toEqual(['200', '200']);
  await host.smtp.stopListening();
  const [ready, mail] = await probe();
  expect([ready, mail].map(outcome)).toEqual(['200', '503']);
  expect(mail.body.error.mail.problem).toContain('ECONNREFUSED');
  await host.dataSource.query('DROP TABLE email_verification_challenge');
  expect((await probe())[0].body.error.database.problem).toContain('migrations');
  expect(host.smtp.offered).toEqual([]);
});

it('reaches a service that injects ours', async () => {
  const host = await startRecipes(['A hook that needs a service']);
  await host.open(ANN, from(1));
  await host.proof();
  expect((await host.service.inspect({ email: ANN })).mailsLastHour).toBe(0);
});

it('signs up through GraphQL', async () => {
  @Resolver()
  class RootResolver {
    @Query(() => Boolean) ready() {}
  }
  const imports = [GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })];
  const host = await startRecipes(['GraphQL'], SIGN_UP, { imports, providers: [RootResolver] });
  const query = `mutation { signUp(password: "secret", emailVerificationProof: "${await host.proof()}") }`;
  expect((await host.post('/graphql', { query })).body.data.signUp).toBe(
    (await host.users.findByEmail(ANN)).id,
  );
});

it('gives a proof back with the rollback of @Transactional', async () => {
  initializeTransactionalContext({ storageDriver: StorageDriver.ASYNC_LOCAL_STORAGE });
  const host = await startRecipes(['typeorm-transactional'], SIGN_UP);
  addTransactionalDataSource(host.dataSource);
  await host.dataSource.query('CREATE TABLE members (email text, nickname varchar(3))');
  const members = host.app.get(host.exported.MembersService);
  const proof = await host.proof();
  await expect(members.join(proof, 'too long')).rejects.toThrow('too long');
  await members.join(proof, 'Ann');
  await expect(members.join(proof, 'Ann')).rejects.toMatchObject({ errorCode: 'proof_invalid' });
});

it("gives a host's own test a proof", async () => {
  const { service, exported } = await startRecipes(['Testing your app'], {}, { database: null });
  const proof = await exported.proofFor(service, ANN);
  expect(await service.consumeProof({ proof, purpose: 'verify-email' })).toMatchObject({
    email: ANN,
  });
});

it("sends each tenant's own email, and refuses its proof at another", async () => {
  const host = await startRecipes(['Several tenants']);
  const [shop, gym] = ['shop', 'gym'].map((name) => ({ 'x-forwarded-host': `${name}.example` }));
  const body = { email_verification_proof: await host.proof(ANN, shop) };
  expect(host.smtp.mails[0]).toMatchObject({
    subject: expect.stringMatching(/^Your Corner Shop code/),
    from: { value: [{ name: 'Corner Shop', address: 'no-reply@shop.example' }] },
    replyTo: { text: 'help@shop.example' },
  });
  expect(
    [await host.post('/sign-up', body, gym), await host.post('/sign-up', body, shop)].map(outcome),
  ).toEqual(['403', '201']);
});

it("refuses a disposable domain with the host's own code, past a filter", async () => {
  const filter = {
    catch: (error, host) => host.getArgByIndex(1).status(error.getStatus()).json({}),
  };
  const host = await startRecipes(
    ['Disposable domains'],
    {},
    { configure: (app) => app.useGlobalFilters(filter) },
  );
  const client = new EmailVerificationClient({ baseUrl: `${host.origin}/email-verification` });
  await expect(client.request({ email: 'Ann@a.Mailinator.com' })).rejects.toMatchObject({
    errorCode: 'email_disposable',
  });
  await expect(client.request({ email: 'ann@gmail.com' })).resolves.toMatchObject({
    status: 'pending',
  });
});
