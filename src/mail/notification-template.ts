import type { TemplateOptions } from './default-template';
import type { NotificationContext, RenderedMail } from './mail.types';

export function renderBuiltInNotification(
  { notification }: NotificationContext,
  _options: TemplateOptions,
): RenderedMail {
  return { subject: notification.type, text: JSON.stringify(notification) };
}
