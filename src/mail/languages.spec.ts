import { readMail } from '../options/mail-options';
import { renderBuiltIn } from './default-template';
import { formatDuration } from './duration';
import { WORDINGS } from './locales';
import { renderBuiltInNotification } from './notification-template';

const TAGS =
  'en ko ja zh zh-Hant es pt-BR pt-PT fr de it nl pl tr ru uk ar he fa hi bn id vi th sv da nb fi cs ro'.split(
    ' ',
  );
const PURPOSES = ['verify-email', 'sign-up', 'change-email', 'reset-password', 'sign-in'];
const choose = (preferences, options) => readMail(options, 'mail').languages.choose(preferences);

function render(facts, options = {}) {
  const mail = readMail(options, 'mail');
  const code = facts.notice ? {} : { otp: '042917', expiresInSeconds: 600 };
  const context = {
    purpose: 'verify-email',
    locale: 'en',
    reference: 'KXQM',
    appName: mail.appName,
    ...code,
    ...facts,
  };
  return renderBuiltIn(context, 1, mail);
}

it.each([
  ['ko-KR', 'ko', 'ko-KR'],
  ['PT_br', 'pt-BR', 'pt-BR'],
  ['pt', 'pt-BR', 'pt'],
  ['pt-AO', 'pt-PT', 'pt-AO'],
  ['zh-Hans-HK', 'zh', 'zh-Hans-HK'],
  ['zh-SG', 'zh', 'zh-SG'],
  ['zh-TW', 'zh-Hant', 'zh-TW'],
  ['zh-HK', 'zh-Hant', 'zh-HK'],
  ['zh-CHT', 'zh-Hant', 'de'],
  ['iw-IL', 'he', 'he-IL'],
  ['in', 'id', 'id'],
  ['no-NO', 'nb', 'no-NO'],
  ['mo', 'ro', 'ro'],
  ['hi-Latn, und, el, fr;q=0.5, ja; q=0.8', 'ja', 'hi-Latn'],
  ['fr;q=0, *', 'de', 'de'],
  [',es', 'es', 'es'],
  ['constructor', 'de', 'de'],
  ['../../etc\r\n<b>', 'de', 'de'],
  [undefined, 'de', 'de'],
])(
  'reads %j as %s for the built-in email, and as %s for a template',
  (preferences, builtIn, own) => {
    expect(choose(preferences, { defaultLocale: 'de' })).toBe(builtIn);
    expect(choose(preferences, { defaultLocale: 'de', render: jest.fn() })).toBe(own);
  },
);

it.each([undefined, jest.fn()])(
  'offers only mail.locales, and defaults to the first (%#)',
  (template) => {
    const options = { locales: ['de-CH', 'zh-TW'], render: template };
    expect(['zh-HK', 'fr, de', 'zh-CN', 'en'].map((tag) => choose(tag, options))).toEqual([
      'zh-TW',
      'de-CH',
      'de-CH',
      'de-CH',
    ]);
  },
);

it.each([
  [undefined, 'el, de-AT;q=0.8', 'de'],
  [undefined, 'el', 'en'],
  [['en', 'el', 'de-CH'], 'el, fr, de', 'de-CH'],
])('can skip the languages that only a template has (%j, %s)', (locales, preferences, chosen) => {
  const { languages } = readMail({ locales, render: jest.fn() }, 'mail');
  expect(languages.chooseKnown(preferences)).toBe(chosen);
});

it('has exactly these languages', () => {
  expect(Object.keys(WORDINGS)).toEqual(TAGS);
});

it.each(TAGS)('renders every purpose and notice in %s, each in words of its own', (locale) => {
  const kinds = [
    ...PURPOSES.map((purpose) => ({ purpose })),
    { notice: 'account-exists' },
    { notice: 'no-account' },
  ];
  for (const appName of ['Acme', undefined]) {
    const mails = kinds.map((kind) => render({ locale, ...kind }, { appName }));
    expect(new Set(mails.map(({ subject }) => subject)).size).toBe(kinds.length);
    expect(new Set(mails.map(({ text }) => text.split('\n\n')[1])).size).toBe(kinds.length);
    for (const [index, { subject, text, html }] of mails.entries()) {
      const hasCode = index < PURPOSES.length;
      expect(subject).toMatch(appName ? /Acme.*KXQM/ : /KXQM/);
      expect(`${subject}\n${text}`).not.toMatch(/undefined|[{}[\]]| {2}|^ | $/m);
      expect(text.split('\n').filter(Boolean)).toHaveLength(hasCode ? 7 : 4);
      expect(html).toContain(
        `lang="${locale}" dir="${['ar', 'he', 'fa'].includes(locale) ? 'rtl' : 'ltr'}"`,
      );
      for (const part of [text, html]) {
        expect(part.match(/\p{Nd}{5,}/gu)).toEqual(hasCode ? ['042917'] : null);
      }
    }
  }
});

it.each([...TAGS, 'el'])('has a link in %s, which a notice lacks', (locale) => {
  const link = 'https://acme.example/#email-verification=KXQM.042917';
  const wording = { el: { '*': { title: 'Κωδικός' } } };
  const { text, html } = render({ locale, link }, { wording });
  const { linkIntro, linkButton } = (WORDINGS[locale] ?? WORDINGS.en)['*'];
  expect(text).toContain(`\n\n${linkIntro}\n${link}\n\n`);
  expect(html).toMatch(new RegExp(`<a href="${link}"[^>]*>${linkButton}</a>`));
  expect(linkIntro === WORDINGS.en['*'].linkIntro).toBe(['en', 'el'].includes(locale));
  expect(JSON.stringify(render({ locale, link, notice: 'no-account' }))).not.toContain('https');
});

it("lays the host's lines over the built-in ones, the most specific on top", () => {
  const wording = {
    pt: {
      '*': { title: 'Geral', keepSecret: 'Segredo de {appName} {otp}' },
      'sign-up': { title: 'Cadastro' },
    },
    'pt-PT': { '*': { notYou: 'Ignore' } },
    zh: { '*': { title: '简体' } },
    el: { '*': { title: 'Κωδικός', expiry: 'Ισχύει για {duration}' } },
  };
  const textOf = (locale, purpose = 'verify-email') =>
    render({ locale, purpose }, { wording, appName: '{reference}' }).text;
  expect(textOf('pt-PT', 'sign-up')).toMatch(
    /^Cadastro\n\nIntroduza[^]*Segredo de \{reference\} \{otp\}\nIgnore/,
  );
  expect(textOf('pt-BR')).toMatch(/^Geral\n\nDigite[^]*Se você/);
  expect(textOf('zh-Hant')).not.toContain('简体');
  expect(textOf(choose('el-GR', { wording }))).toMatch(
    /^Κωδικός\n\nEnter this code[^]*Ισχύει για 10 λεπτά/,
  );
});

it.each([
  [1, 'en', '1 second'],
  [90, 'en', '90 seconds'],
  [60, 'en', '1 minute'],
  [179, 'en', '2 minutes'],
  [5400, 'en', '90 minutes'],
  [7200, 'en', '2 hours'],
  [600, 'ja', '10分'],
])('gives %i seconds in %s as %s', (seconds, language, text) => {
  expect(formatDuration(seconds, language)).toBe(text);
});

describe('notifications', () => {
  const link = 'https://acme.example/go';
  const NOTIFICATIONS = [
    { type: 'password-changed' },
    { type: 'password-changed', link },
    { type: 'email-changed', newEmail: 'new@example.com' },
    { type: 'email-changed', newEmail: 'new@example.com', link },
    { type: 'invitation', invitedBy: 'Bob', link },
  ];

  function notify(locale, notification, options = {}) {
    const mail = readMail(options, 'mail');
    const facts = { purpose: notification.type, reference: 'KXQM', appName: mail.appName };
    return renderBuiltInNotification({ ...facts, locale, notification }, mail);
  }

  it.each(TAGS)('are whole in %s, with and without an app name and a link', (locale) => {
    for (const appName of ['Acme', undefined]) {
      const mails = NOTIFICATIONS.map((each) => notify(locale, each, { appName }));
      expect(new Set(mails.map(({ subject }) => subject)).size).toBe(3);
      for (const [index, { subject, text, html }] of mails.entries()) {
        const { newEmail, invitedBy = '', link: url } = NOTIFICATIONS[index];
        const [, body, ...rest] = text.split('\n\n');
        expect([subject, body].map((part) => part.includes('Acme'))).toEqual([
          !!appName,
          !!appName,
        ]);
        expect(subject).toContain(invitedBy);
        expect(body).toContain(newEmail ?? invitedBy);
        expect(rest).toHaveLength(url ? 2 : 1);
        expect([text.includes(`\n${link}\n`), html.includes(`href="${link}"`)]).toEqual([
          !!url,
          !!url,
        ]);
        expect(`${subject}\n${text}`).not.toMatch(/undefined|[{}[\]]| {2}| [.,]|^ | $/m);
        expect(subject + text + html).not.toMatch(/KXQM|\p{Nd}{5,}/u);
      }
    }
  });

  it.each(TAGS.slice(1))('leave no line in English in %s', (locale) => {
    const english = Object.values(WORDINGS.en['*']);
    const lines = Object.entries(WORDINGS[locale]['*']);
    expect(
      lines.filter(
        ([name, line]) => /Changed|invitation|help/.test(name) && english.includes(line),
      ),
    ).toEqual([]);
  });

  it.each([
    ['en', 'Bob', 'from Bob'],
    ['en', 'דנה', 'from \u2068דנה\u2069'],
    ['ar', 'Bob', 'من \u2068Bob\u2069'],
  ])('isolate a name only where directions can mix: %s, %s', (locale, invitedBy, end) => {
    expect(notify(locale, { type: 'invitation', invitedBy, link }).subject.slice(-end.length)).toBe(
      end,
    );
  });
});
