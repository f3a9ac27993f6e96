import { renderDefaultMail } from '../../src/mail/default-template';
import { WORDINGS } from '../../src/mail/languages';
import { newPage, screenshot, scrollsSideways } from '../support/browser';

it.each([
  ['phone', 320, 'dark', 'rgb(15, 19, 26)'],
  ['desktop', 900, 'light', 'rgb(242, 244, 248)'],
])(
  'fits a %s in every language, with the longest codes',
  async (device, width, colorScheme, background) => {
    const page = await newPage({ viewport: { width, height: 520 }, colorScheme });
    for (const locale of Object.keys(WORDINGS)) {
      for (const otp of ['042917042917042', '042917042', '042917']) {
        await page.setContent(
          renderDefaultMail(
            { otp, locale, appName: 'Acme', reference: 'KXQM', expiresInSeconds: 600 },
            false,
          ).html,
        );
        expect([locale, otp, await scrollsSideways(page)]).toEqual([locale, otp, false]);
      }
      await screenshot(page, `mail-${device}-${locale}`);
    }
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(background);
  },
);
