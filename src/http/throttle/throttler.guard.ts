import { hash } from 'node:crypto';
import { Inject, Injectable, SetMetadata, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import {
  ThrottlerGuard,
  type ThrottlerLimitDetail,
  type ThrottlerStorage,
} from '@nestjs/throttler';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { EventBus } from '../../events/event-bus';
import { SETTINGS, type Settings } from '../../options/settings';
import { SECOND } from '../../rules/time';
import { ClientIdentifier } from '../client-identifier';
import type { HttpRequest, HttpResponse } from '../http.types';
import { THROTTLER_STORAGE } from './throttler-storage.provider';

const SENDS_MAIL = Symbol('email verification route that sends mail');

/** @internal Counts a handler against `throttle.send`. */
export function SendsMail(): MethodDecorator {
  return SetMetadata(SENDS_MAIL, true);
}

/**
 * Limits each client by the module's `throttle` option, apart from the host's own throttler and
 * before any SQL. The routes have it already. On a route of your own it counts against `throttle.check`.
 */
@Injectable()
export class EmailVerificationThrottlerGuard extends ThrottlerGuard {
  /** @internal */
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(THROTTLER_STORAGE) storage: ThrottlerStorage,
    reflector: Reflector,
    private readonly clients: ClientIdentifier,
    private readonly events: EventBus,
  ) {
    super([], storage, reflector);
    this.commonOptions = { setHeaders: false };
  }

  /** Does nothing: the limits come from the module's options, not from a list of throttlers. */
  override onModuleInit(): Promise<void> {
    return Promise.resolve();
  }

  /** Counts the request, and throws `rate_limited` when it is one too many. */
  override async canActivate(context: ExecutionContext): Promise<boolean> {
    const { throttle } = this.settings;
    if (!throttle) return true;
    const bucket = this.reflector.get(SENDS_MAIL, context.getHandler()) ? 'send' : 'check';
    const { limit, windowSeconds } = throttle[bucket];
    const ttl = windowSeconds * SECOND;
    return this.handleRequest({
      context,
      limit,
      ttl,
      blockDuration: ttl,
      throttler: { name: `email-verification-${bucket}`, limit, ttl },
      getTracker: (request) => this.clients.identify(request as HttpRequest),
      // A digest, so that a long clientKey takes no more memory than a short one.
      generateKey: (_context, client) => hash('sha256', `${bucket} ${client}`, 'base64url'),
    });
  }

  protected override throwThrottlingException(
    context: ExecutionContext,
    detail: ThrottlerLimitDetail,
  ): Promise<void> {
    const retryAfter = Math.max(1, Math.ceil(detail.timeToBlockExpire));
    context.switchToHttp().getResponse<HttpResponse>().header('Retry-After', String(retryAfter));
    this.events.emitLimited({ errorCode: 'rate_limited', retryAfter });
    throw new EmailVerificationException('rate_limited', { details: { retry_after: retryAfter } });
  }
}
