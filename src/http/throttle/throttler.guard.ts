import { Inject, Injectable, SetMetadata, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ThrottlerGuard, ThrottlerStorageService } from '@nestjs/throttler';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { EventBus } from '../../events/event-bus';
import { Counters, type Counter } from '../../limits/counters';
import { SETTINGS, type Settings, type ThrottleWindow } from '../../options/settings';
import { parseClient, type Client } from '../../rules/client';
import { DAY, SECOND } from '../../rules/time';
import { ClientIdentifier } from '../client-identifier';
import { throwWithErrorHeaders } from '../error-headers';
import { requestContextOf } from '../request-context';

const COUNTER = Symbol('email verification counter of a route');
// A /56 or a /48 may be one home, or many customers of one carrier.
const NETWORK_56_MULTIPLE = 4;
const NETWORK_48_MULTIPLE = 8;

/** @internal Gives a handler its own counter. All others use the `check` counter. */
export function CountedAs(counter: 'send' | 'verify'): MethodDecorator {
  return SetMetadata(COUNTER, counter);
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
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Counters) private readonly counters: Counters,
    reflector: Reflector,
    private readonly clients: ClientIdentifier,
    private readonly events: EventBus,
  ) {
    // The base class never uses this storage, since `canActivate` counts through `Counters`.
    super([], new ThrottlerStorageService(), reflector);
  }

  /** Does nothing: the limits come from the module's options, not from a list of throttlers. */
  override onModuleInit(): Promise<void> {
    return Promise.resolve();
  }

  /** Counts the request, and throws `rate_limited` when it is one too many. */
  override async canActivate(context: ExecutionContext): Promise<boolean> {
    const { throttle } = this.settings;
    if (!throttle) return true;
    const { request, response } = requestContextOf(context);
    const counter =
      this.reflector.get<Counter | undefined>(COUNTER, context.getHandler()) ?? 'check';
    try {
      const client = parseClient(this.clients.identify(request));
      await this.count(counter, client, counter === 'send' ? throttle.send : throttle.check);
      if (counter === 'send' && throttle.daily) {
        await this.count('daily', client, { ...throttle.daily, windowSeconds: DAY / SECOND });
      }
      return true;
    } catch (error) {
      return throwWithErrorHeaders(response, error);
    }
  }

  // The narrowest first, so that one client's refused requests take nothing from its neighbours.
  private async count(
    counter: Counter,
    { name, networks }: Client,
    window: ThrottleWindow,
  ): Promise<void> {
    let retryAfter = await this.counters.hit(counter, name, window);
    for (const [level, network] of (networks ?? []).entries()) {
      const limit = window.limit * (level === 0 ? NETWORK_56_MULTIPLE : NETWORK_48_MULTIPLE);
      retryAfter ||= await this.counters.hit(counter, network, { ...window, limit });
    }
    if (retryAfter === 0) return;
    this.events.emitLimit({ type: 'limited', errorCode: 'rate_limited', retryAfter });
    throw new EmailVerificationException('rate_limited', { details: { retry_after: retryAfter } });
  }
}
