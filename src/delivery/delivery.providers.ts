import type { Provider } from '@nestjs/common';
import { nestMailer } from '../common/optional-peer';
import { SETTINGS, type Settings } from '../options/settings';
import { BackgroundDelivery } from './background.delivery';
import { Delivery } from './delivery';
import { InlineDelivery } from './inline.delivery';
import { Leases } from './leases';
import { MailSender } from './mail-sender';
import { Outbox } from './outbox';
import { SendQueue } from './send-queue';
import { chooseTransport } from './transports/choose-transport';
import type { HostMailer } from './transports/host-mailer.transport';
import { MAIL_TRANSPORT } from './transports/transport';

export function deliveryProviders(): Provider[] {
  const isInline = ({ delivery }: Settings): boolean => delivery.mode === 'inline';
  // `MailerModule` is global and its first `forRoot` wins, so we never import it.
  const token = nestMailer()?.MailerService;
  return [
    {
      provide: MAIL_TRANSPORT,
      inject: token ? [SETTINGS, { token, optional: true }] : [SETTINGS],
      // An idle connection would keep a timer running, and go stale in a frozen serverless process.
      useFactory: (settings: Settings, hostMailer?: HostMailer) =>
        chooseTransport(settings, !isInline(settings), hostMailer),
    },
    {
      provide: Delivery,
      inject: [SETTINGS, InlineDelivery, BackgroundDelivery],
      useFactory: (settings: Settings, inline: Delivery, background: Delivery) =>
        isInline(settings) ? inline : background,
    },
    InlineDelivery,
    BackgroundDelivery,
    SendQueue,
    MailSender,
    Outbox,
    Leases,
  ];
}
