import type { Provider } from '@nestjs/common';
import { SETTINGS, type Settings } from '../options/settings';
import { ChallengeStore } from '../storage/challenge.store';
import { Purger } from '../storage/purger';
import { BackgroundDispatcher } from './background.delivery';
import { Courier } from './mail-sender';
import { Dispatcher } from './delivery';
import { Heartbeat } from './outbox-poller';
import { InlineDispatcher } from './inline.delivery';
import { Leases } from './leases';
import { Outbox } from './outbox';
import { mailTransportProvider } from './transports/transport.provider';

const dispatcherProvider: Provider = {
  provide: Dispatcher,
  inject: [SETTINGS, Courier, Outbox, ChallengeStore, Purger, Leases],
  useFactory: (
    settings: Settings,
    courier: Courier,
    outbox: Outbox,
    challenges: ChallengeStore,
    purger: Purger,
    leases: Leases,
  ): Dispatcher =>
    settings.delivery.mode === 'inline'
      ? new InlineDispatcher(settings, courier, outbox, challenges, purger)
      : new BackgroundDispatcher(settings, courier, outbox, challenges, leases),
};

export function deliveryProviders(): Provider[] {
  return [mailTransportProvider(), Courier, Outbox, Leases, dispatcherProvider, Heartbeat];
}
