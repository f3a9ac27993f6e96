import { ApolloDriver } from '@nestjs/apollo';
import { GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import { solveChallenge } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/pbkdf2';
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

it('signs up, and then tells only the owner that the account exists', async () => {
  const host = await startRecipes(['Sign-up']);
  expect((await host.signUp(await host.proof())).body.email).toBe(ANN);
  await host.deliveryBecomes(await host.token(), 'sent');
  expect((await host.smtp.nextMail(ANN)).subject).toContain('already have an account');
});

it('resets a password, after which no other reset works', async () => {
  const host = await startRecipes(['Password reset']);
  const ann = await host.users.create(ANN, 'old');
  const reset = (email_verification_proof, password) =>
    host.post('/reset-password', { email_verification_proof, password });
  const proofs = [await host.proof(), await host.proof()];
  expect([await reset(proofs[1], 'new'), await reset(proofs[0], 'newer')].map(outcome)).toEqual([
    '201',
    '400 proof_invalid',
  ]);
  expect([ann.password, host.smtp.mails[0].subject]).toEqual([
    'new',
    expect.stringContaining('password reset'),
  ]);
  await host.token(BOB);
  expect((await host.smtp.nextMail(BOB)).subject).toContain('No account');
});

it('verifies an existing user, however many strangers have asked', async () => {
  const configure = (app) =>
    app.use(
      (request, _response, next) => (
        (request.user = host.users.all[request.headers['x-user']]),
        next()
      ),
    );
  const host = await startRecipes(['Verifying an existing user'], {}, { configure });
  const ann = await host.users.create(ANN, '');
  expect(outcome(await host.request())).toBe('403');
  for (let client = 0; client < 10; client++) {
    await host.service.request({ email: ANN, client: String(client), skipMail: true });
  }
  await host.proof(ANN, { 'x-user': '0' });
  expect(ann.verified).toBe(true);
});

it('changes an address behind a global auth guard, and an older change cannot undo it', async () => {
  const host = await startRecipes(['Change of address', 'A global auth guard']);
  const [ann, bob] = [await host.users.create(ANN, ''), await host.users.create(BOB, '')];
  const fields = { purpose: 'change-email' };
  expect([await host.request(), await host.request(BOB, {}, fields)].map(outcome)).toEqual([
    '202',
    '401',
  ]);

  const older = await host.proof('older@example.com', signedIn(ann), fields);
  const newer = await host.proof('newer@example.com', signedIn(ann), fields);
  const change = (user, email_verification_proof) =>
    host.post('/change-email', { email_verification_proof }, signedIn(user));
  expect(
    [await change(bob, newer), await change(ann, newer), await change(ann, older)].map(outcome),
  ).toEqual(['400 proof_invalid', '201', '400 proof_invalid']);
  expect(ann.email).toBe('newer@example.com');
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

it("counts events in a host's own test", async () => {
  const { app, service, exported } = await startRecipes(
    ['Testing your app', 'Metrics'],
    {},
    { database: null },
  );
  await service.consumeProof({
    proof: await exported.proofFor(service, ANN),
    purpose: 'verify-email',
  });
  expect(Object.fromEntries(app.get(exported.MetricsService).counts)).toEqual({
    requested: 1,
    sent: 1,
    verified: 1,
    proof_used: 1,
  });
});

it("renders a tenant's mail", async () => {
  const host = await startRecipes(['A template for each tenant']);
  await host.proof(ANN, { 'x-forwarded-host': 'shop.example' });
  expect(host.smtp.mails[0].subject).toMatch(/^Your Corner Shop code/);
});

it('takes each solved captcha once', async () => {
  const host = await startRecipes(
    ['Captcha'],
    {},
    { env: { ALTCHA_SECRET: 'a secret of these tests' } },
  );
  const { body: challenge } = await host.send('/captcha', { method: 'GET' });
  const solution = await solveChallenge({ challenge, deriveKey });
  const [solved, forged] = [solution, { ...solution, counter: 1 }].map((given) =>
    btoa(JSON.stringify({ challenge, solution: given })),
  );
  const answers = [];
  for (const altcha of [undefined, forged, solved, solved]) {
    answers.push(outcome(await host.request(ANN, {}, { altcha })));
  }
  expect(answers).toEqual([
    '403 captcha_failed',
    '403 captcha_failed',
    '202',
    '403 captcha_failed',
  ]);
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
