import { oneLine } from '../common/logger';
import type { Notification } from '../rules/notification';
import type { TemplateOptions } from './default-template';
import { layOutHtml, type MailContent } from './html-layout';
import type { NotificationContext, RenderedMail } from './mail.types';
import { layOutText } from './text-layout';
import { fillIn, type MailLines } from './wording';

type Line = (name: keyof MailLines) => string;
type Parts = Pick<MailContent, 'title' | 'instruction' | 'advice' | 'link' | 'warning'>;

const RIGHT_TO_LEFT_LETTER =
  /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;

/** The built-in email of `service.notify`. It shows no code and no reference. */
export function renderBuiltInNotification(
  context: NotificationContext,
  { languages, brand = {} }: TemplateOptions,
): RenderedMail {
  const { notification } = context;
  const { language, rightToLeft, lines } = languages.translationFor(context.locale);
  const appName = oneLine(context.appName ?? '');
  const values = {
    appName,
    newEmail: isolate(notification.newEmail, rightToLeft),
    invitedBy: isolate(notification.invitedBy, rightToLeft),
  };
  const parts = partsOf(notification, (name) => fillIn(lines[name], values));
  const content = { ...parts, language, rightToLeft, appName, brand };
  return { subject: parts.title, text: layOutText(content), html: layOutHtml(content) };
}

function partsOf({ type, link }: Notification, line: Line): Parts {
  if (type === 'invitation') {
    return {
      title: line('invitationTitle'),
      instruction: line('invitation'),
      link: { url: link, label: line('invitationButton') },
      warning: line('invitationUnexpected'),
    };
  }
  const name = type === 'password-changed' ? 'passwordChanged' : 'emailChanged';
  return {
    title: line(`${name}Title`),
    instruction: line(name),
    advice: line(`${name}NotYou`),
    ...(link && { link: { url: link, label: line('helpButton') } }),
  };
}

/**
 * Keeps a value that may run in the other direction from reordering its sentence. Unicode's isolates
 * also work in the subject and the text part, where `<bdi>` cannot.
 */
function isolate(value: string | undefined, rightToLeft: boolean): string {
  if (value === undefined) return '';
  return rightToLeft || RIGHT_TO_LEFT_LETTER.test(value) ? `\u2068${value}\u2069` : value;
}
