import { ApolloDriver } from '@nestjs/apollo';
import { UseGuards } from '@nestjs/common';
import {
  Args,
  Field,
  GraphQLModule,
  Mutation,
  ObjectType,
  Query,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { MercuriusDriver } from '@nestjs/mercurius';
import {
  EmailVerificationModule,
  EmailVerificationThrottlerGuard,
  RequireVerifiedEmail,
  VerifiedEmail,
} from '../../src';
import { ANN, from } from '../support/api';
import { bootError, startHost } from '../support/host';

@ObjectType()
class User {
  @Field(() => String) name;
}

@Resolver(() => User)
class UserResolver {
  @Query(() => String)
  @UseGuards(EmailVerificationThrottlerGuard)
  ping() {
    return 'pong';
  }

  @Mutation(() => String, { nullable: true })
  @RequireVerifiedEmail('verify-email')
  signUp(
    @VerifiedEmail() { email },
    @Args('emailVerificationProof', { type: () => String, nullable: true }) _proof,
    @Args('fails', { type: () => Boolean, nullable: true }) fails,
  ) {
    if (fails) throw new Error('The handler failed.');
    return email;
  }

  @Query(() => String, { nullable: true })
  @RequireVerifiedEmail('verify-email', { userId: (request) => request.headers['x-user'] })
  mine(@VerifiedEmail() { userId }) {
    return userId;
  }
}

const appWith = (driver, platform, ...providers) => ({
  platform,
  providers: [UserResolver, ...providers],
  register: (options) => [
    EmailVerificationModule.forRoot(options),
    GraphQLModule.forRoot({ driver, autoSchemaFile: true }),
  ],
});

describe.each([
  ['Apollo', ApolloDriver, 'express'],
  ['Mercurius', MercuriusDriver, 'fastify'],
])('with %s', (_, driver, platform) => {
  async function start(options) {
    const host = await startHost(options, appWith(driver, platform));
    return { host, ask: (query, headers) => host.post('/graphql', { query }, headers) };
  }

  it('takes the proof from the header, gives it back on an error, and names a refusal', async () => {
    const { host, ask } = await start();
    const headers = { 'email-verification-proof': await host.proof() };
    expect((await ask('mutation { signUp(fails: true) }', headers)).body.data).toEqual({
      signUp: null,
    });
    expect((await ask('mutation { signUp }', headers)).body).toEqual({ data: { signUp: ANN } });
    const refused = await ask('mutation { signUp }', headers);
    expect(refused.body.errors[0].extensions.errorCode).toBe('proof_invalid');
    expect(refused.headers.get('email-verification-error')).toBe('proof_invalid');
  });

  it('gives each field of one request its own proof, from its argument', async () => {
    const { host, ask } = await start();
    const proofs = [await host.proof(), await host.proof('bob@example.com')];
    const fields = [0, 1, 0].map(
      (proof, index) => `f${index}: signUp(emailVerificationProof: "${proofs[proof]}")`,
    );
    expect((await ask(`mutation { ${fields.join(' ')} }`)).body.data).toEqual({
      f0: ANN,
      f1: 'bob@example.com',
      f2: null,
    });
  });

  it("demands the request's user on a query", async () => {
    const { host, ask } = await start({ beforeRequest: () => ({ userId: 'ann' }) });
    const headers = { 'email-verification-proof': await host.proof() };
    expect((await ask('{ mine }', { ...headers, 'x-user': 'bob' })).body.data.mine).toBeNull();
    expect((await ask('{ mine }', { ...headers, 'x-user': 'ann' })).body.data.mine).toBe('ann');
  });

  it('counts each client with the guard', async () => {
    const { ask } = await start({ throttle: { check: { limit: 1 } } });
    const answers = [
      await ask('{ ping }', from(1)),
      await ask('{ ping }', from(2)),
      await ask('{ ping }', from(1)),
    ];
    expect(
      answers.map(({ body }) => body.data?.ping ?? body.errors[0].extensions.errorCode),
    ).toEqual(['pong', 'pong', 'rate_limited']);
  });
});

it.each([
  ['@RequireVerifiedEmail', RequireVerifiedEmail('verify-email')],
  ['EmailVerificationThrottlerGuard', UseGuards(EmailVerificationThrottlerGuard)],
])('stops the boot for %s on a @ResolveField', async (name, Guard) => {
  @Resolver(() => User)
  class SecretResolver {
    @ResolveField(() => String)
    @Guard
    secret() {
      return 'secret';
    }
  }
  expect(await bootError({}, appWith(ApolloDriver, 'express', SecretResolver))).toContain(
    `${name} on SecretResolver.secret would guard nothing`,
  );
});
