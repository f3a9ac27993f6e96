import { renderBuiltIn } from '../../src/mail/default-template';
import { WORDINGS } from '../../src/mail/locales';
import { renderBuiltInNotification } from '../../src/mail/notification-template';
import { readMail } from '../../src/options/mail-options';
import { newPage, screenshot, scrollsSideways } from '../support/browser';

const LINK = 'https://acme.example/verify#email-verification=KXQM.042917';
const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="130" height="40"><circle cx="20" cy="20" r="18" fill="#0a7d55"/><text x="46" y="30" font-family="sans-serif" font-size="28" font-weight="bold" fill="#111">Acme</text></svg>';

function htmlOf(facts, options) {
  const context = {
    purpose: 'reset-password',
    appName: 'Acme',
    reference: 'KXQM',
    expiresInSeconds: 600,
    ...facts,
  };
  return renderBuiltIn(context, 1, readMail({ appName: 'Acme', ...options }, 'mail')).html;
}

it.each([
  ['phone', 320, 'dark', 'rgb(15, 19, 26)'],
  ['desktop', 900, 'light', 'rgb(242, 244, 248)'],
])(
  'fits a %s in every language, with the longest codes',
  async (device, width, colorScheme, background) => {
    const page = await newPage({ viewport: { width, height: 520 }, colorScheme });
    for (const locale of Object.keys(WORDINGS)) {
      for (const digits of [18, 15, 9, 6]) {
        await page.setContent(
          htmlOf({ locale, otp: '042917'.repeat(3).slice(0, digits), link: LINK }),
        );
        expect([locale, digits, await scrollsSideways(page)]).toEqual([locale, digits, false]);
      }
      expect(
        await page.evaluate("getComputedStyle(document.querySelector('.code')).direction"),
      ).toBe('ltr');
      await screenshot(page, `mail-${device}-${locale}`);
    }
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(background);
  },
);

it.each(['light', 'dark'])(
  'shows a dark logo on white, and a button, in %s mode',
  async (colorScheme) => {
    const page = await newPage({ viewport: { width: 640, height: 660 }, colorScheme });
    await page.route('https://acme.example/logo.svg', (route) =>
      route.fulfill({ contentType: 'image/svg+xml', body: LOGO }),
    );
    const brand = {
      color: '#0a7d55',
      logoUrl: 'https://acme.example/logo.svg',
      footer: 'Acme Ltd\n1 High Street, London',
    };
    for (const [name, facts] of Object.entries({
      code: { otp: '042917', link: LINK },
      notice: { notice: 'account-exists' },
    })) {
      await page.setContent(htmlOf({ locale: 'en', purpose: 'sign-up', ...facts }, { brand }));
      const logo = await page.getByAltText('Acme').evaluate((image) => {
        const { width, height, backgroundColor } = getComputedStyle(image);
        return [width, height, backgroundColor];
      });
      expect(logo).toEqual(['130px', '40px', 'rgb(255, 255, 255)']);
      expect(await page.getByRole('link', { name: 'Continue' }).count()).toBe(
        name === 'code' ? 1 : 0,
      );
      await screenshot(page, `mail-branded-${name}-${colorScheme}`);
    }
  },
);

const BRAND = { color: '#0a7d55', footer: 'Acme Ltd\n1 High Street, London' };
const HELP = 'https://acme.example/help';

function notificationHtml(locale, notification) {
  const mail = readMail({ appName: 'Acme', brand: BRAND }, 'mail');
  return renderBuiltInNotification({ locale, appName: 'Acme', notification }, mail).html;
}

it.each(['light', 'dark'])(
  'shows the advice of a notification, and an action, as clearly as the heading in %s mode',
  async (colorScheme) => {
    const page = await newPage({ viewport: { width: 360, height: 520 }, colorScheme });
    const styleOf = (locator) =>
      locator.evaluate((element) => {
        const { color, fontSize } = getComputedStyle(element);
        return { color, fontSize };
      });
    const action = 'Send $250.00 to Bob Smith (account ending 4417)';
    for (const locale of ['en', 'ar']) {
      const { passwordChangedNotYou, emailChangedNotYou } = WORDINGS[locale]['*'];
      const emails = [
        [
          'password',
          passwordChangedNotYou,
          0,
          notificationHtml(locale, { type: 'password-changed' }),
        ],
        [
          'email',
          emailChangedNotYou,
          1,
          notificationHtml(locale, {
            type: 'email-changed',
            newEmail: '7ann@new.example',
            link: HELP,
          }),
        ],
        [
          'invitation',
          /Bob/,
          1,
          notificationHtml(locale, {
            type: 'invitation',
            invitedBy: 'Bob Smith (Sales)',
            link: HELP,
          }),
        ],
        ['action', action, 0, htmlOf({ locale, otp: '042917', action }, { brand: BRAND })],
      ];
      for (const [name, text, buttons, html] of emails) {
        await page.setContent(html);
        const { color } = await styleOf(page.locator('h1'));
        expect(await styleOf(page.locator('p', { hasText: text }))).toEqual({
          color,
          fontSize: '16px',
        });
        expect(await page.getByRole('link').count()).toBe(buttons);
        expect(await page.locator('p:dir(ltr)', { hasText: '1 High Street' }).count()).toBe(1);
        await screenshot(page, `mail-${name}-${locale}-${colorScheme}`);
      }
    }
  },
);

it('fits 254 unbroken characters of a name or an address on a phone, in every language', async () => {
  const page = await newPage({ viewport: { width: 320, height: 520 } });
  const long = 'W'.repeat(254);
  for (const locale of Object.keys(WORDINGS)) {
    for (const notification of [
      { type: 'invitation', invitedBy: long, link: HELP },
      { type: 'email-changed', newEmail: long, link: HELP },
    ]) {
      await page.setContent(notificationHtml(locale, notification));
      expect([locale, await scrollsSideways(page)]).toEqual([locale, false]);
    }
  }
});

it.each([
  // Without isolation, the digits and the full stop would join the text around them.
  ['ar', '7 Seas Inc.', ['7', 'Seas', '.']],
  ['en', 'שלום!', ['!', 'שלום', 'has']],
])(
  'keeps an inviter of the other direction in one piece in %s',
  async (locale, invitedBy, leftToRight) => {
    const page = await newPage({ viewport: { width: 640, height: 520 } });
    await page.setContent(notificationHtml(locale, { type: 'invitation', invitedBy, link: HELP }));
    const edges = await page.locator('h1 + p').evaluate(
      ({ firstChild }, words) =>
        words.map((word) => {
          const range = document.createRange();
          const start = firstChild.data.indexOf(word);
          range.setStart(firstChild, start);
          range.setEnd(firstChild, start + word.length);
          return range.getBoundingClientRect().left;
        }),
      leftToRight,
    );
    expect(edges).toEqual(edges.toSorted((a, b) => a - b));
  },
);
