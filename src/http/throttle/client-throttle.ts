import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { EventBus } from '../../events/event-bus';
import { Counters, type Counter, type Hit } from '../../limits/counters';
import { SETTINGS, type Settings, type ThrottleWindow } from '../../options/settings';
import { fieldOf } from '../../protocol/wire-names';
import { parseClient, type Client } from '../../rules/client';
import { DAY, SECOND } from '../../rules/time';
import { ClientIdentifier } from '../client-identifier';
import type { HttpRequest } from '../http.types';

// A /56 or a /48 may be one home, or many customers of one carrier.
const NETWORK_56_MULTIPLE = 4;
const NETWORK_48_MULTIPLE = 8;
// The rest of `throttle.check` is kept for calls that a person waits for.
const POLL_SHARE = 0.5;

/** Applies the `throttle` option's limits on one IP address. */
@Injectable()
export class ClientThrottle {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly counters: Counters,
    private readonly clients: ClientIdentifier,
    private readonly events: EventBus,
  ) {}

  /** Counts the request, and throws `rate_limited` when it is one too many. */
  async admit(request: HttpRequest, counter: Counter): Promise<void> {
    const { throttle } = this.settings;
    if (!throttle) return;
    const client = parseClient(this.clients.identify(request));
    const hits = hitsOf(client, counter, counter === 'send' ? throttle.send : throttle.check);
    if (counter === 'send' && throttle.daily) {
      hits.push(...hitsOf(client, 'daily', { ...throttle.daily, windowSeconds: DAY / SECOND }));
    }
    if (counter === 'check' && fieldOf(request.body, 'poll') === true) {
      // First, so that a refused poll takes nothing from the whole limit.
      hits.unshift(...pollHitsOf(client, throttle.check));
    }
    const retryAfter = await this.counters.hit(hits);
    if (retryAfter === 0) return;
    this.events.emitLimit({ type: 'limited', errorCode: 'rate_limited', retryAfter });
    throw new EmailVerificationException('rate_limited', { details: { retry_after: retryAfter } });
  }
}

function pollHitsOf(client: Client, window: ThrottleWindow): Hit[] {
  const share = { ...window, limit: Math.ceil(window.limit * POLL_SHARE) };
  return hitsOf(client, 'check', share).map((hit) => ({ ...hit, who: `polls of ${hit.who}` }));
}

// The narrowest first, so that one client's refused requests take nothing from its neighbours.
function hitsOf(
  { name, networks }: Client,
  counter: Counter,
  { limit, windowSeconds }: ThrottleWindow,
): Hit[] {
  const hits = [{ counter, who: name, limit, windowSeconds }];
  for (const [level, network] of (networks ?? []).entries()) {
    const multiple = level === 0 ? NETWORK_56_MULTIPLE : NETWORK_48_MULTIPLE;
    hits.push({ counter, who: network, limit: limit * multiple, windowSeconds });
  }
  return hits;
}
