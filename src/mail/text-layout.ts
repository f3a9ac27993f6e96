import type { MailContent } from './html-layout';

/** The plain text part of the built-in email. */
export function layOutText(content: MailContent): string {
  const { title, instruction, action, code, reference, advice, link, warning, brand } = content;
  const details = code ? `${code.expiry}\n${reference ?? ''}` : reference;
  const address = link && `${link.intro ?? link.label}\n${link.url}`;
  const paragraphs = [title, instruction, action, code?.otp, details, advice, address, warning];
  return `${[...paragraphs, brand.footer].filter(Boolean).join('\n\n')}\n`;
}
