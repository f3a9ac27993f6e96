import { escapeHtml } from './html';
import type { MailBrand } from './mail.types';

/** The parts of the built-in email, as plain text. A notice has no `code`, and a notification no `reference`. */
export interface MailContent {
  language: string;
  rightToLeft: boolean;
  title: string;
  instruction: string;
  /** What the code approves, in the app's words. */
  action?: string;
  code?: { otp: string; expiry: string };
  reference?: string;
  /** What the reader must do if the account is in danger. It stands out, unlike `warning`. */
  advice?: string;
  link?: { url: string; intro?: string; label: string };
  /** The small print. */
  warning?: string;
  appName: string;
  brand: MailBrand;
}

const SANS = "-apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif";
const MONO = "ui-monospace,Menlo,Consolas,'Courier New',monospace";
const TABLE = 'role="presentation" cellpadding="0" cellspacing="0" border="0"';
const BOX =
  'padding:12px 14px;border:2px solid #8a94a6;border-radius:8px;font-weight:600;color:#151b26';
const WIDTH = 480;

/**
 * Tables and inline styles, which is what mail clients render alike; only dark mode needs the style
 * sheet. Outlook ignores `max-width`, so it gets a table of fixed width in comments that only it reads.
 * Every colour has a letter in it, so that a tool looking for six digits finds only the code.
 */
export function layOutHtml(content: MailContent): string {
  const { language, rightToLeft, brand } = content;
  const [dir, align] = rightToLeft ? ['rtl', 'right'] : ['ltr', 'left'];
  // Korean has spaces to break at; by default it would break inside words, as Chinese does.
  const wordBreak = /^ko\b/.test(language) ? 'word-break:keep-all' : '';
  // The stripe is a border, since a row of its own needs a font size of zero, which spam filters punish.
  const stripe = brand.color
    ? `border-top:6px solid ${escapeHtml(brand.color)};border-radius:11px 11px 0 0;`
    : '';
  // A dark logo needs its white backing in dark mode. Mail apps that invert colours leave gradients alone.
  const logo = brand.logoUrl
    ? `<img src="${escapeHtml(brand.logoUrl)}" alt="${escapeHtml(content.appName)}" height="40" class="logo" style="height:40px;max-width:100%;margin:0 0 20px;border:0;color:#151b26;background-color:#ffffff;background-image:linear-gradient(#ffffff,#ffffff)">`
    : '';
  // The footer is in the app's language, which may run in another direction than the email.
  const footer = brand.footer
    ? `<p class="soft" dir="auto" style="max-width:${WIDTH}px;margin:16px 0 0;font-family:${SANS};font-size:13px;line-height:1.5;overflow-wrap:anywhere;color:#525c6e">${withBreaks(brand.footer)}</p>`
    : '';
  return `<!doctype html>
<html lang="${escapeHtml(language)}" dir="${dir}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="format-detection" content="telephone=no">
<title>${escapeHtml(content.title)}</title>
<style>@media (prefers-color-scheme:dark){
.page{background:#0f131a!important}
.card{background:#1a202b!important;border-color:#2e3747!important}
.code{background:#0f131a!important}
.logo{padding:6px 10px!important;border-radius:8px!important;max-width:90%!important}
.button{background:#f2f4f8!important;color:#151b26!important}
.strong{color:#f2f4f8!important}
.soft{color:#aab3c2!important;border-color:#2e3747!important}
}</style>
</head>
<body class="page" style="margin:0;background:#f2f4f8">
<table ${TABLE} width="100%" dir="${dir}" class="page" style="background:#f2f4f8"><tr><td align="center" style="padding:32px 12px">
<!--[if mso]><table ${TABLE} width="${WIDTH}"><tr><td align="center"><![endif]-->
<table ${TABLE} width="100%" class="card" style="max-width:${WIDTH}px;background:#ffffff;border:1px solid #dde2ea;border-radius:12px">
<tr><td align="${align}" style="${stripe}padding:28px 22px;font-family:${SANS};font-size:16px;line-height:1.5;overflow-wrap:anywhere;${wordBreak}">${logo}
<h1 class="strong" style="margin:0 0 12px;font-size:21px;line-height:1.3;color:#151b26">${escapeHtml(content.title)}</h1>
${layOutBody(content)}
</td></tr></table>${footer}
<!--[if mso]></td></tr></table><![endif]-->
</td></tr></table>
</body>
</html>
`;
}

// Only paragraphs have margins, since Outlook may ignore a table's.
function layOutBody(content: MailContent): string {
  const { instruction, action, code, reference, advice, link, warning } = content;
  return [
    `<p class="strong" style="margin:0 0 20px;color:#151b26">${escapeHtml(instruction)}</p>`,
    action && layOutAction(action),
    code && layOutCode(code),
    reference &&
      `<p class="soft" style="margin:4px 0 0;color:#525c6e">${escapeHtml(reference)}</p>`,
    advice &&
      `<p class="strong" style="margin:0 0 ${link ? 20 : 0}px;${BOX}">${withBreaks(advice)}</p>`,
    link && layOutLink(link),
    warning &&
      `<p class="soft" style="margin:20px 0 0;padding-top:16px;border-top:1px solid #dde2ea;font-size:14px;color:#525c6e">${withBreaks(warning)}</p>`,
  ]
    .filter(Boolean)
    .join('\n');
}

// The app's text may run in another direction than the email.
function layOutAction(action: string): string {
  return `<p class="strong" dir="auto" style="margin:0 0 20px;${BOX};text-align:start">${escapeHtml(action)}</p>`;
}

function layOutCode({ otp, expiry }: { otp: string; expiry: string }): string {
  return `<table ${TABLE} width="100%"><tr><td align="center" class="code strong" dir="ltr" style="padding:16px 4px;background:#f2f4f8;border-radius:8px;color:#151b26;font-family:${MONO};font-weight:700;white-space:nowrap;${codeSize(otp.length)}">${escapeHtml(otp)}</td></tr></table>
<p class="strong" style="margin:20px 0 0;color:#151b26">${escapeHtml(expiry)}</p>`;
}

// Outlook ignores a link's padding, and reads `mso-padding-alt` on the cell instead.
function layOutLink({ url, intro, label }: NonNullable<MailContent['link']>): string {
  const above = intro
    ? `<p class="strong" style="margin:20px 0 12px;color:#151b26">${escapeHtml(intro)}</p>\n`
    : '';
  return `${above}<table ${TABLE} width="100%"><tr><td align="center" class="button" style="background:#151b26;border-radius:8px;mso-padding-alt:12px 16px"><a href="${escapeHtml(url)}" class="button" style="display:block;padding:12px 16px;border-radius:8px;font-family:${SANS};font-weight:600;text-decoration:none;color:#ffffff">${escapeHtml(label)}</a></td></tr></table>`;
}

/** The largest that fits a narrow phone. */
function codeSize(digits: number): string {
  if (digits <= 9) return 'font-size:32px;letter-spacing:4px';
  return digits <= 15 ? 'font-size:22px;letter-spacing:1px' : 'font-size:20px';
}

function withBreaks(text: string): string {
  return escapeHtml(text).replace(/\r?\n/g, '<br>');
}
