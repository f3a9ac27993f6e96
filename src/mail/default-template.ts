import { oneLine } from '../common/logger';
import { formatDuration } from './duration';
import { layOutHtml, type MailContent } from './html-layout';
import type { Languages } from './languages';
import type { MailBrand, MailContext, NoticeContext, RenderedMail } from './mail.types';
import { layOutText } from './text-layout';
import { fillIn, type MailLines } from './wording';

/** The options that shape the built-in email. */
export interface TemplateOptions {
  languages: Languages;
  brand?: MailBrand;
  codeInSubject: boolean;
}

type Line = (name: keyof MailLines) => string;
type ActionContext = MailContext & { action: string };
type Parts = Pick<MailContent, 'title' | 'instruction' | 'action' | 'code' | 'link' | 'warning'>;

/**
 * The built-in email, with a code, an action or a notice. `number` is 1 for a challenge's first email, 2 for its
 * first resend. It keeps subjects distinct, so that mail apps do not hide an email in a thread.
 */
export function renderBuiltIn(
  context: MailContext | ActionContext | NoticeContext,
  number: number,
  { languages, brand = {}, codeInSubject }: TemplateOptions,
): RenderedMail {
  const { locale, purpose, reference } = context;
  const { language, rightToLeft, lines } = languages.translationFor(locale, purpose);
  const appName = oneLine(context.appName ?? '');
  const duration = 'otp' in context ? formatDuration(context.expiresInSeconds, language) : '';
  const line: Line = (name) => fillIn(lines[name], { appName, reference, duration });

  const parts = partsOf(context, line);
  const content = { ...parts, language, rightToLeft, reference: line('reference'), appName, brand };
  // Nobody may approve an action without seeing it.
  const shownCode = codeInSubject && parts.code && !parts.action ? `: ${parts.code.otp}` : '';
  const count = number > 1 ? `, #${number}` : '';
  const subject = `${parts.title}${shownCode} (${content.reference || reference}${count})`;
  return { subject, text: layOutText(content), html: layOutHtml(content) };
}

function partsOf(context: MailContext | ActionContext | NoticeContext, line: Line): Parts {
  if ('action' in context) return actionParts(context, line);
  return 'otp' in context ? codeParts(context, line) : noticeParts(context, line);
}

function actionParts({ action, otp }: ActionContext, line: Line): Parts {
  return {
    title: line('actionTitle'),
    instruction: line('actionInstruction'),
    action,
    code: { otp, expiry: line('expiry') },
    warning: `${line('keepSecret')}\n${line('actionNotYou')}`,
  };
}

function codeParts({ otp, link }: MailContext, line: Line): Parts {
  return {
    title: line('title'),
    instruction: line('instruction'),
    code: { otp, expiry: line('expiry') },
    ...(link && { link: { url: link, intro: line('linkIntro'), label: line('linkButton') } }),
    warning: `${line('keepSecret')}\n${line('notYou')}`,
  };
}

function noticeParts({ notice }: NoticeContext, line: Line): Parts {
  const name = notice === 'account-exists' ? 'accountExists' : 'noAccount';
  return { title: line(`${name}Title`), instruction: line(name), warning: line('noticeNotYou') };
}
