import type { Provider } from '@nestjs/common';
import { nestMailer } from '../../common/optional-peer';
import type { SendMail } from '../../mail/mail.types';
import { OptionError } from '../../options/option-error';
import { SETTINGS, type Settings } from '../../options/settings';
import { hostMailerTransport, senderOf, type HostMailer } from './host-mailer.transport';
import { ResolvedError } from './classify-failure';
import { nodemailerTransport } from './nodemailer.transport';
import { MAIL_TRANSPORT, type MailTransport } from './transport';

// `MailerModule` is global and its first `forRoot` wins, so we never import it.
export function mailTransportProvider(): Provider {
  const token = nestMailer()?.MailerService;
  return {
    provide: MAIL_TRANSPORT,
    inject: token ? [SETTINGS, { token, optional: true }] : [SETTINGS],
    useFactory: chooseTransport,
  };
}

function chooseTransport({ mail, delivery }: Settings, hostMailer?: HostMailer): MailTransport {
  const from = mail.from ?? senderOf(hostMailer);
  if (mail.send) return callbackTransport(mail.send, from);
  if (mail.transport) return nodemailerTransport(mail.transport, from, delivery);
  if (hostMailer) return hostMailerTransport(hostMailer, from);
  throw new OptionError(
    'mail',
    'gives no way to send',
    'Set mail.transport or mail.send, or import MailerModule in your app',
  );
}

function callbackTransport(send: SendMail, from: string | undefined): MailTransport {
  return {
    from,
    async send(mail, options) {
      const { error } = Object(await send(mail, options)) as { error?: unknown };
      if (error) throw new ResolvedError(error);
    },
  };
}
