import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST, ERROR, openForm } from '../support/sign-up-page';

it.each(['HTMLElement.prototype.attachInternals', 'CSSStyleSheet.prototype.replaceSync'])(
  'says that a browser with no %s is too old, and posts nothing',
  async (feature) => {
    const { site, page, element, shows, expectAccessible } = await openForm();
    await page.addInitScript(`delete ${feature}`);
    await page.reload();
    await shows(ERROR, 'This browser is too old');
    await expectAccessible();
    await page.locator('#create').click();
    await element.evaluate((tag) => Promise.all([tag.clear(), tag.constructor.clearAll()]));
    expect([page.url(), site.signUps]).toEqual([site.url, 0]);

    site.lang = 'de';
    await page.reload();
    await shows(ERROR, 'Dieser Browser ist zu alt');
  },
);

it('has no static block or lookbehind, on which Safari before 16.4 would refuse the whole script', () => {
  expect(readFileSync(join(DIST, 'element.js'), 'utf8').match(/static\s*\{|\(\?<[=!]/)).toBeNull();
});
