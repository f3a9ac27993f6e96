import type { Provider } from '@nestjs/common';
import { SETTINGS, type Settings } from '../options/settings';
import { ChallengeStore } from '../storage/challenge.store';
import { Purger } from '../storage/purger';
import { BackgroundDelivery } from './background.delivery';
import { MailSender } from './mail-sender';
import { Delivery } from './delivery';
import { OutboxPoller } from './outbox-poller';
import { InlineDelivery } from './inline.delivery';
import { Leases } from './leases';
import { Outbox } from './outbox';
import { chooseTransport } from './transports/choose-transport';
import type { HostMailer } from './transports/host-mailer.transport';
import { MAIL_TRANSPORT } from './transports/transport';
import { nestMailer } from '../common/optional-peer';

const dispatcherProvider: Provider = {
  provide: Delivery,
  inject: [SETTINGS, MailSender, Outbox, ChallengeStore, Purger, Leases],
  useFactory: (
    settings: Settings,
    mailSender: MailSender,
    outbox: Outbox,
    challenges: ChallengeStore,
    purger: Purger,
    leases: Leases,
  ): Delivery =>
    settings.delivery.mode === 'inline'
      ? new InlineDelivery(settings, mailSender, outbox, challenges, purger)
      : new BackgroundDelivery(settings, mailSender, outbox, challenges, leases),
};

// `MailerModule` is global and its first `forRoot` wins, so we never import it.
function mailTransportProvider(): Provider {
  const token = nestMailer()?.MailerService;
  return {
    provide: MAIL_TRANSPORT,
    inject: token ? [SETTINGS, { token, optional: true }] : [SETTINGS],
    // An idle connection would keep a timer running, and go stale in a frozen serverless process.
    useFactory: (settings: Settings, hostMailer?: HostMailer) =>
      chooseTransport(settings, settings.delivery.mode !== 'inline', hostMailer),
  };
}

export function deliveryProviders(): Provider[] {
  return [mailTransportProvider(), MailSender, Outbox, Leases, dispatcherProvider, OutboxPoller];
}
