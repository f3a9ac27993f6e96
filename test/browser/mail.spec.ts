import { renderBuiltIn } from '../../src/mail/default-template';
import { WORDINGS } from '../../src/mail/locales';
import { readMail } from '../../src/options/mail-options';
import { newPage, screenshot, scrollsSideways } from '../support/browser';

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="130" height="40"><circle cx="20" cy="20" r="18" fill="#0a7d55"/><text x="46" y="30" font-family="sans-serif" font-size="28" font-weight="bold" fill="#0a7d55">Acme</text></svg>';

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
        await page.setContent(htmlOf({ locale, otp: '042917'.repeat(3).slice(0, digits) }));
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

it('shows a brand on a code and on a notice', async () => {
  const page = await newPage({ viewport: { width: 640, height: 520 } });
  await page.route('https://acme.example/logo.svg', (route) =>
    route.fulfill({ contentType: 'image/svg+xml', body: LOGO }),
  );
  const brand = {
    color: '#0a7d55',
    logoUrl: 'https://acme.example/logo.svg',
    footer: 'Acme Ltd\n1 High Street, London',
  };
  for (const [name, facts] of Object.entries({
    code: { otp: '042917' },
    notice: { notice: 'account-exists' },
  })) {
    await page.setContent(htmlOf({ locale: 'en', purpose: 'sign-up', ...facts }, { brand }));
    expect(await page.getByAltText('Acme').boundingBox()).toMatchObject({ width: 130, height: 40 });
    await screenshot(page, `mail-branded-${name}`);
  }
});
