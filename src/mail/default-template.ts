import { oneLine } from '../common/logger';
import { formatDuration } from './duration';
import { layOutHtml, type MailContent } from './html-layout';
import type { Languages } from './languages';
import type { MailBrand, MailContext, NoticeContext, RenderedMail } from './mail.types';

/** The options that shape the built-in email. */
export interface TemplateOptions {
  languages: Languages;
  brand?: MailBrand;
  codeInSubject: boolean;
}

/**
 * The built-in email, with a code or a notice. `number` is 1 for a challenge's first email, 2 for its
 * first resend. It keeps subjects distinct, so that mail apps do not hide an email in a thread.
 */
export function renderBuiltIn(
  context: MailContext | NoticeContext,
  number: number,
  { languages, brand = {}, codeInSubject }: TemplateOptions,
): RenderedMail {
  const { language, rightToLeft, lines } = languages.translationFor(
    context.locale,
    context.purpose,
  );
  const values: Record<string, string> = {
    appName: oneLine(context.appName ?? ''),
    reference: context.reference,
    duration: 'otp' in context ? formatDuration(context.expiresInSeconds, language) : '',
  };
  // In one pass, so that a value which looks like a placeholder stays as it is.
  const fill = (line: string): string =>
    line.replace(/\{(appName|reference|duration)\}/g, (_, name: string) => values[name] ?? '');

  const exists = 'notice' in context && context.notice === 'account-exists';
  const parts =
    'otp' in context
      ? {
          title: fill(lines.title),
          instruction: fill(lines.instruction),
          code: { otp: context.otp, expiry: fill(lines.expiry) },
          ...(context.link && {
            link: {
              url: context.link,
              intro: fill(lines.linkIntro),
              label: fill(lines.linkButton),
            },
          }),
          warning: `${fill(lines.keepSecret)}\n${fill(lines.notYou)}`,
        }
      : {
          title: fill(exists ? lines.accountExistsTitle : lines.noAccountTitle),
          instruction: fill(exists ? lines.accountExists : lines.noAccount),
          warning: fill(lines.noticeNotYou),
        };
  const content: MailContent = {
    ...parts,
    language,
    rightToLeft,
    reference: fill(lines.reference),
    appName: values.appName ?? '',
    brand,
  };

  const shownCode = codeInSubject && content.code ? `: ${content.code.otp}` : '';
  const suffix = [
    content.reference || context.reference,
    ...(number > 1 ? [`#${number}`] : []),
  ].join(', ');
  return {
    subject: `${content.title}${shownCode} (${suffix})`,
    text: layOutText(content),
    html: layOutHtml(content),
  };
}

function layOutText(content: MailContent): string {
  const { title, instruction, code, reference, link, warning, brand } = content;
  const details = code ? `${code.expiry}\n${reference}` : reference;
  return `${[title, instruction, code?.otp, details, link && `${link.intro}\n${link.url}`, warning, brand.footer].filter(Boolean).join('\n\n')}\n`;
}
