import { Inject, Injectable, Optional, SetMetadata, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ThrottlerGuard, ThrottlerStorageService } from '@nestjs/throttler';
import type { Counter } from '../../limits/counters';
import { withErrorHeaders } from '../error-headers';
import type { HttpRequest } from '../http.types';
import { requireModule } from '../missing-module';
import { requestContextOf } from '../request-context';
import { ClientThrottle } from './client-throttle';

const COUNTER = Symbol('email verification counter of a route');
const NAME = 'EmailVerificationThrottlerGuard';

type CounterOf = (request: HttpRequest) => Counter;

/** @internal Gives a handler its own counter. All others use the `check` counter. */
export function CountedAs(counterOf: CounterOf): MethodDecorator {
  return SetMetadata(COUNTER, counterOf);
}

/**
 * Limits each client by the module's `throttle` option, apart from the app's own throttler and
 * before any query. The routes have it already. On a route or resolver of your own it counts against
 * `throttle.check`.
 */
@Injectable()
export class EmailVerificationThrottlerGuard extends ThrottlerGuard {
  /** @internal */
  constructor(
    // Both parameters name their token, or they would inherit those of the base class.
    @Inject(Reflector) reflector: Reflector,
    @Optional() @Inject(ClientThrottle) private readonly throttle?: ClientThrottle,
  ) {
    // The base class never uses this storage, since `canActivate` counts through `ClientThrottle`.
    super([], new ThrottlerStorageService(), reflector);
  }

  /** Stops the boot of an app that lacks the module. */
  override async onModuleInit(): Promise<void> {
    requireModule(this.throttle, NAME);
  }

  /** Counts the request, and throws `rate_limited` when it is one too many. */
  override async canActivate(context: ExecutionContext): Promise<boolean> {
    const throttle = requireModule(this.throttle, NAME);
    const { request, response } = requestContextOf(context);
    const counterOf = this.reflector.get<CounterOf | undefined>(COUNTER, context.getHandler());
    await withErrorHeaders(response, () =>
      throttle.admit(request, counterOf?.(request) ?? 'check'),
    );
    return true;
  }
}
