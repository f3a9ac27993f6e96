import axe from 'axe-core';
import { eventually } from './waiting';

/** What a test does on a page that has the element. Playwright's locators see into its shadow root. */
export function personAt(page) {
  const shows = (selector, text) =>
    eventually(async () =>
      expect(await page.locator(`${selector}:visible`).innerText({ timeout: 1000 })).toMatch(text),
    );
  return {
    shows,
    /** Types into the field `id` once that has the focus. Only an address needs Enter. */
    async type(id, text) {
      await page.locator(`#${id}:focus`).waitFor();
      await page.keyboard.insertText(text);
      if (id !== 'code') await page.keyboard.press('Enter');
    },
    async expectAccessible() {
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate('axe.run(document, { iframes: false })');
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`)).toEqual(
        [],
      );
      expect(await page.evaluate('document.documentElement.scrollWidth > innerWidth')).toBe(false);
    },
  };
}
