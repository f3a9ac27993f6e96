import {
  BadRequestException,
  Body,
  Controller,
  Injectable,
  Post,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { concatMap, defer, from, map, timeout } from 'rxjs';
import { RequireVerifiedEmail, VerifiedEmail } from '../../src';
import { ANN, outcome } from '../support/api';
import { bootError, startHost } from '../support/host';
import { gate } from '../support/waiting';

const PURPOSE = 'verify-email';
const fail = (error = new BadRequestException()) => {
  throw error;
};

/** A host whose one route has `interceptor` inside the proof's, and `work` as its handler. */
async function startWith({ work, interceptor, decorator, options }) {
  @Controller()
  class WorkController {
    @Post('sign-up')
    @UseInterceptors({ intercept: interceptor ?? ((_context, next) => next.handle()) })
    @RequireVerifiedEmail(PURPOSE, decorator)
    signUp(@Body() body) {
      return work(body);
    }
  }
  return startHost(options, { controllers: [WorkController] });
}

describe('the proof', () => {
  it('is found in a multipart form, or the error says which decorator goes first', async () => {
    @Controller()
    class UploadController {
      @Post('wrong-order')
      @UseInterceptors(FileInterceptor('avatar'))
      @RequireVerifiedEmail(PURPOSE)
      wrongOrder() {}

      @Post('right-order')
      @RequireVerifiedEmail(PURPOSE)
      @UseInterceptors(FileInterceptor('avatar'))
      rightOrder() {}
    }
    const host = await startHost({}, { controllers: [UploadController] });
    const body = new FormData();
    body.set('email_verification_proof', await host.proof());
    expect((await host.send('/wrong-order', { body })).body).toMatchObject({
      errorCode: 'proof_invalid',
      message: expect.stringContaining('@RequireVerifiedEmail above @UseInterceptors'),
    });
    expect(outcome(await host.send('/right-order', { body }))).toBe('201');
  });

  it('stays spent when an interceptor throws after the handler', async () => {
    const work = jest.fn();
    const host = await startWith({
      work,
      interceptor: (_context, next) => next.handle().pipe(map(() => fail())),
    });
    const proof = await host.proof();
    expect([await host.signUp(proof), await host.signUp(proof)].map(outcome)).toEqual([
      '400',
      '400 proof_invalid',
    ]);
    expect(work).toHaveBeenCalledTimes(1);
    expect(host.events.at(-1).type).toBe('proof_used');
  });

  it('stays spent when timeout() fires while the handler runs', async () => {
    const work = jest.fn(() => gate().opened);
    const host = await startWith({
      work,
      interceptor: (_context, next) => next.handle().pipe(timeout(20)),
    });
    const proof = await host.proof();
    expect([await host.signUp(proof), await host.signUp(proof)].map(outcome)).toEqual([
      '500',
      '400 proof_invalid',
    ]);
    expect(work).toHaveBeenCalledTimes(1);
  });

  it('comes back when an interceptor throws first, and that call then never reaches the handler', async () => {
    const [work, held] = [jest.fn(), gate()];
    let late: Promise<unknown> | undefined;
    const interceptor = (_context, next) => {
      if (late) return next.handle();
      late = new Promise((resolve) =>
        from(held.opened)
          .pipe(concatMap(() => next.handle()))
          .subscribe({ error: resolve, complete: resolve }),
      );
      return defer(() => fail());
    };
    const host = await startWith({ work, interceptor });
    const proof = await host.proof();
    expect([await host.signUp(proof), await host.signUp(proof)].map(outcome)).toEqual([
      '400',
      '201',
    ]);
    held.open();
    await late;
    expect(work).toHaveBeenCalledTimes(1);
  });

  it.each([
    ['always', ['400', '500', '201']],
    ['on-4xx', ['400', '500', '400 proof_invalid']],
    ['never', ['400', '400 proof_invalid', '400 proof_invalid']],
  ])('with giveBack: %s, is answered %j', async (giveBack, expected) => {
    const errors = [new BadRequestException(), new Error('After the commit.')];
    const host = await startWith({
      work: () => errors.length > 0 && fail(errors.shift()),
      decorator: { giveBack },
    });
    const proof = await host.proof();
    expect(
      [await host.signUp(proof), await host.signUp(proof), await host.signUp(proof)].map(outcome),
    ).toEqual(expected);
  });

  it('is taken out of the body under its camelCase name too', async () => {
    const host = await startWith({ work: (body) => body });
    expect(
      (await host.post('/sign-up', { emailVerificationProof: await host.proof(), name: 'Ann' }))
        .body,
    ).toEqual({ name: 'Ann' });
  });
});

describe('userId', () => {
  const options = { beforeRequest: ({ request }) => ({ userId: request.body.user }) };

  it("refuses another user's proof, an unbound one, and a request with no user", async () => {
    const host = await startWith({
      work: jest.fn(),
      decorator: { userId: (request) => request.body.user },
      options,
    });
    const [bound, unbound] = [await host.proof(ANN, {}, { user: 1 }), await host.proof()];
    const answers = [];
    for (const [email_verification_proof, user] of [
      [bound, 2],
      [bound],
      [unbound, 1],
      [unbound],
      [unbound, null],
      [unbound, ''],
      [bound, 1],
    ]) {
      answers.push(outcome(await host.post('/sign-up', { email_verification_proof, user })));
    }
    expect(answers).toEqual([...Array(6).fill('400 proof_invalid'), '201']);
    expect(host.logged('warn')).toEqual([]);
  });

  it('is asked for, once, when a bound proof is spent without it', async () => {
    const host = await startHost(options);
    await host.signUp(await host.proof());
    expect(host.logged('warn')).toEqual([]);
    for (const user of [1, 2]) await host.signUp(await host.proof(ANN, {}, { user }));
    expect(host.logged('warn')).toEqual([expect.stringContaining('no user demanded')]);
  });
});

describe('a misuse', () => {
  it.each([{ userID: () => 1 }, { userId: undefined }, { userId: 'id' }, { giveBack: true }])(
    'such as %p throws',
    (options) => {
      expect(() => RequireVerifiedEmail(PURPOSE, options)).toThrow('takes { userId');
    },
  );

  it('on a plain method stops the boot, while a unit test may call that method', async () => {
    @Injectable()
    class Accounts {
      @RequireVerifiedEmail(PURPOSE)
      create(@VerifiedEmail() { email }) {
        return email;
      }
    }
    expect(await bootError({}, { providers: [Accounts] })).toMatch(
      /Accounts.create would guard nothing/,
    );
    expect(new Accounts().create({ email: ANN })).toBe(ANN);
  });

  it('under a decorator that drops the metadata stops the boot', async () => {
    const Replace = () => (_target, _key, descriptor) =>
      void (descriptor.value = () => 'unguarded');
    @Controller()
    class WrappedController {
      @Post('sign-up')
      @Replace()
      @RequireVerifiedEmail(PURPOSE)
      signUp() {}
    }
    expect(await bootError({}, { controllers: [WrappedController] })).toMatch(
      /replaced WrappedController.signUp/,
    );
  });

  it('of a purpose that is not listed is logged at boot', async () => {
    const host = await startHost({ purposes: ['sign-up'] });
    expect(host.logged('error')).toEqual([
      expect.stringMatching(/"verify-email".*SignUpController.signUp/),
    ]);
  });
});
