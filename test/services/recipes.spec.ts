import { ApolloDriver } from '@nestjs/apollo';
import { GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import { TerminusModule } from '@nestjs/terminus';
import {
  addTransactionalDataSource,
  initializeTransactionalContext,
  StorageDriver,
} from 'typeorm-transactional';
import { EmailVerificationClient } from '../../src/client';
import { ANN, outcome } from '../support/api';
import { startRecipes } from '../support/samples';
import { lookUpLink } from '../support/signed-in';

const SIGN_UP = { purposes: ['sign-up'] };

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

it('is not ready while throttle.storage is down', async () => {
  const storage = { increment: () => Promise.reject(new Error('It is down.')) };
  const host = await startRecipes(
    ['Health checks'],
    { throttle: { storage } },
    { imports: [TerminusModule] },
  );
  const { status, body } = await host.send('/health/ready', { method: 'GET' });
  expect([status, Object.keys(body.error)]).toEqual([503, ['throttle']]);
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

it("keeps a challenge from another tenant's user with the same id", async () => {
  const signIn = (request, _, next) => {
    request.user = { tenant: request.headers['x-session'], id: 1 };
    next();
  };
  const host = await startRecipes(['Several tenants'], {}, { configure: (app) => app.use(signIn) });
  const at = (site, session = site) => ({
    'x-forwarded-host': `${site}.example`,
    'x-session': `${session}.example`,
  });
  const purpose = { purpose: 'add-email' };
  const { reference } = (await host.request(ANN, at('shop'), purpose)).body;
  const callers = [at('gym'), at('shop', 'gym'), at('shop')];
  const lookUps = callers.map((headers) => lookUpLink(host, reference, headers, purpose));
  expect((await Promise.all(lookUps)).map(outcome)).toEqual([
    '410 token_invalid',
    '401 sign_in_required',
    '202',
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
