import { escapeHtml } from './html';

/** The parts of the built-in mail, as plain text. */
export interface MailContent {
  language: string;
  title: string;
  instruction: string;
  otp: string;
  expiry: string;
  reference: string;
  footer: string;
}

const SANS = "-apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif";
const MONO = "ui-monospace,Menlo,Consolas,'Courier New',monospace";
const TABLE = 'role="presentation" width="100%" cellpadding="0" cellspacing="0" border="0"';
// The longest code that fits a narrow phone at full size.
const MAX_LARGE_DIGITS = 9;

/**
 * Tables and inline styles, which is what mail clients render alike; only dark mode needs the style
 * sheet. Every colour has a letter in it, so that the code is the only long run of digits.
 */
export function layOutHtml(content: MailContent): string {
  const codeSize =
    content.otp.length > MAX_LARGE_DIGITS
      ? 'font-size:22px;letter-spacing:1px'
      : 'font-size:32px;letter-spacing:4px';
  // Korean has spaces to break at; by default it would break inside words, as Chinese does.
  const wordBreak = content.language === 'ko' ? 'word-break:keep-all' : '';
  return `<!doctype html>
<html lang="${escapeHtml(content.language)}">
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
.strong{color:#f2f4f8!important}
.soft{color:#aab3c2!important;border-color:#2e3747!important}
}</style>
</head>
<body class="page" style="margin:0;background:#f2f4f8">
<table ${TABLE} class="page" style="background:#f2f4f8"><tr><td align="center" style="padding:32px 12px">
<table ${TABLE} class="card" style="max-width:480px;background:#ffffff;border:1px solid #dde2ea;border-radius:12px">
<tr><td align="left" style="padding:28px 22px;font-family:${SANS};font-size:16px;line-height:1.5;overflow-wrap:anywhere;${wordBreak}">
<h1 class="strong" style="margin:0 0 12px;font-size:21px;line-height:1.3;color:#151b26">${escapeHtml(content.title)}</h1>
<p class="strong" style="margin:0 0 20px;color:#151b26">${escapeHtml(content.instruction)}</p>
<table ${TABLE}><tr><td align="center" class="code strong" dir="ltr" style="padding:16px 4px;background:#f2f4f8;border-radius:8px;color:#151b26;font-family:${MONO};font-weight:700;white-space:nowrap;${codeSize}">${escapeHtml(content.otp)}</td></tr></table>
<p class="strong" style="margin:20px 0 0;color:#151b26">${escapeHtml(content.expiry)}</p>
<p class="soft" style="margin:4px 0 0;color:#525c6e">${escapeHtml(content.reference)}</p>
<p class="soft" style="margin:20px 0 0;padding-top:16px;border-top:1px solid #dde2ea;font-size:14px;color:#525c6e">${escapeHtml(content.footer)}</p>
</td></tr></table>
</td></tr></table>
</body>
</html>
`;
}
