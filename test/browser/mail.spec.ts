import { renderBuiltIn } from '../../src/mail/default-template';
import { WORDINGS } from '../../src/mail/locales';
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
