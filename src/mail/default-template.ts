import { oneLine } from '../common/logger';
import { formatDuration } from './duration';
import { layOutHtml, type MailContent } from './html-layout';
import { builtInLanguage, WORDINGS } from './languages';
import type { MailContext, RenderedMail } from './mail.types';

/** The built-in mail. The reference in its subject keeps clients from threading two challenges. */
export function renderDefaultMail(context: MailContext, codeInSubject: boolean): RenderedMail {
  const language = builtInLanguage(context.locale) ?? 'en';
  const wording = WORDINGS[language];
  const content: MailContent = {
    language,
    title: wording.title(context.appName && oneLine(context.appName)),
    instruction: wording.instruction,
    otp: context.otp,
    expiry: wording.expiry(formatDuration(context.expiresInSeconds, language)),
    reference: wording.reference(context.reference),
    footer: `${wording.keepSecret}\n${wording.notYou}`,
  };
  const { title, instruction, otp, expiry, reference, footer } = content;
  return {
    subject: `${title}${codeInSubject ? `: ${otp}` : ''} [${context.reference}]`,
    text: `${title}\n\n${instruction}\n\n${otp}\n\n${expiry}\n${reference}\n\n${footer}\n`,
    html: layOutHtml(content),
  };
}
