import { ANN } from '../support/api';
import { inReact, openApp, PACKAGE } from '../support/framework-apps';

const APP = `import { useState } from 'react';
  import * as Dialog from '@radix-ui/react-dialog';
  import { EmailVerification } from '${PACKAGE}/react';
  const Radix = ({ children }) => <Dialog.Root open><Dialog.Portal>
    <Dialog.Content aria-describedby={undefined}><Dialog.Title>Verify</Dialog.Title>{children}</Dialog.Content>
  </Dialog.Portal></Dialog.Root>;
  const Native = ({ children }) => <dialog ref={(node) => node?.showModal()}>{children}</dialog>;
  function App() {
    const [[kind, isFirst], show] = useState([]);
    window.show = show;
    const Modal = { Radix, Native }[kind];
    const close = <button id="close">Close</button>;
    return Modal && <Modal key={kind + isFirst}>{!isFirst && close}<EmailVerification purpose="sign-up" />{isFirst && close}</Modal>;
  }`;

/** Presses a key `count` times, and names each node that gets the focus. */
async function stopsOf(page, key, count) {
  const stops = [];
  while (stops.length < count) {
    await page.keyboard.press(key);
    stops.push(
      await page.evaluate(`{
        const node = document.activeElement.shadowRoot?.activeElement ?? document.activeElement;
        node.id || [...node.part].at(-1) || node.localName;
      }`),
    );
  }
  return stops;
}

it("lets Tab reach each field and button once, in Radix's dialog and in <dialog>", async () => {
  const { page, host, shows } = await openApp(inReact(APP, '<App />'));
  async function show(kind, isFirst, field) {
    await page.evaluate((layout) => void globalThis.show(layout), [kind, isFirst]);
    await page.locator(field).waitFor();
    await page.locator('#close').focus();
  }
  await page.waitForFunction('window.show');

  await show('Native', false, '#email');
  expect(await stopsOf(page, 'Tab', 2)).toEqual(['email', 'primary']);
  expect(await stopsOf(page, 'Shift+Tab', 2)).toEqual(['email', 'close']);

  await show('Radix', true, '[role=dialog] #email');
  expect(await stopsOf(page, 'Tab', 3)).toEqual(['email', 'primary', 'close']);
  expect(await stopsOf(page, 'Shift+Tab', 3)).toEqual(['primary', 'email', 'close']);

  await show('Radix', false, '#close + div #email');
  expect(await stopsOf(page, 'Shift+Tab', 3)).toEqual(['primary', 'email', 'close']);

  await page.locator('#close').evaluate((close) => (close.disabled = true));
  await page.locator('#email').focus();
  expect(await stopsOf(page, 'Tab', 2)).toEqual(['primary', 'email']);
  expect(await stopsOf(page, 'Shift+Tab', 3)).toEqual(['primary', 'email', 'primary']);
  // Once the key has been handled, `focus()` goes to the field again.
  await page.locator('email-verification').evaluate((element) => element.focus());
  expect(await page.locator('#email:focus').count()).toBe(1);
  await show('Radix', true, 'div:has(+ #close) #email');

  await page.locator('#email').fill(ANN);
  await page.keyboard.press('Enter');
  await shows('[part=hint]', ANN);
  await show('Radix', false, '#close + div #code');
  expect(await stopsOf(page, 'Tab', 5)).toEqual(['code', 'primary', 'resend', 'back', 'close']);
  await page.locator('#code').fill(await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
});
