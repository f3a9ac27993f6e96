import { Controller, Post, UseGuards } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { EmailVerificationThrottlerGuard, RequireVerifiedEmail } from '../../src';
import { ProofInterceptor } from '../../src/http/proof/proof.interceptor';
import { apiOf, outcome } from '../support/api';
import { afterTest } from '../support/disposal';

describe.each([
  ['@RequireVerifiedEmail', RequireVerifiedEmail('sign-up'), ProofInterceptor],
  [
    'EmailVerificationThrottlerGuard',
    UseGuards(EmailVerificationThrottlerGuard),
    EmailVerificationThrottlerGuard,
  ],
])('a controller with %s, and no module', (name, Guarded, enhancer) => {
  const handler = jest.fn(() => 'done');
  @Controller()
  class SignUpController {
    @Post('sign-up')
    @Guarded
    signUp() {
      return handler();
    }
  }
  const compile = () => Test.createTestingModule({ controllers: [SignUpController] }).compile();
  async function createApp() {
    const app = (await compile()).createNestApplication({ logger: false });
    afterTest(() => app.close());
    return app;
  }

  it('compiles in a unit test', async () => {
    expect((await compile()).get(SignUpController).signUp()).toBe('done');
  });

  it('stops the boot, and names the fix', async () => {
    await expect((await createApp()).init()).rejects.toThrow(
      `${name} needs EmailVerificationModule. Add EmailVerificationModule.forRoot()`,
    );
  });

  it('never runs its handler, also where Nest calls no hooks', async () => {
    const hook = jest.spyOn(enhancer.prototype, 'onModuleInit').mockImplementation();
    afterTest(() => hook.mockRestore());
    handler.mockClear();
    const app = await createApp();
    await app.listen(0, '127.0.0.1');
    expect(outcome(await apiOf(await app.getUrl()).send('/sign-up'))).toBe('500');
    expect(handler).not.toHaveBeenCalled();
  });
});
