import { ANN, otherThan } from '../support/api';
import { ERROR, openForm } from '../support/sign-up-page';
import { eventually, gate } from '../support/waiting';

async function openSlots(settings) {
  const form = await openForm(settings);
  const { page, host } = form;
  await page.locator('#email').fill(ANN);
  await page.keyboard.press('Enter');
  await page.locator('#code:focus').waitFor();
  const slots = page.locator('[part~=slot]');
  return {
    ...form,
    slots,
    mail: await host.smtp.nextMail(ANN),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    /** The slots as the person sees them, with brackets around each that is highlighted. */
    seen: () =>
      slots.evaluateAll((all) =>
        all
          .map(({ part, textContent }) =>
            part.contains('active-slot') ? `[${textContent}]` : textContent,
          )
          .join(''),
      ),
    wrongGuesses: () => host.events.filter(({ type }) => type === 'wrong_guess').length,
  };
}

it('replaces and deletes the highlighted digit, and ignores letters', async () => {
  const { page, press, seen, wrongGuesses } = await openSlots();
  await page.keyboard.type('13a0 15');
  expect(await seen()).toBe('13015[]');
  for (const [keys, expected] of [
    ['ArrowLeft ArrowLeft', '130[1]5'],
    ['x', '130[1]5'],
    ['0', '1300[5]'],
    ['Home ArrowLeft', '[1]3005'],
    ['ArrowRight Backspace', '1[]005'],
    ['7', '17[0]05'],
    ['Delete Delete', '17[]5'],
    ['ArrowLeft', '1[7]5'],
    ['Shift+ArrowLeft', '[1][7]5'],
    ['End ArrowRight Backspace', '17[]'],
  ]) {
    await press(...keys.split(' '));
    expect(await seen()).toBe(expected);
  }
  expect([await page.locator('[part=slots]').isVisible(), wrongGuesses()]).toEqual([true, 0]);
});

it('lets the person correct two digits of a wrong code for one attempt', async () => {
  const { page, element, mail, slots, press, shows, wrongGuesses } = await openSlots();
  const { otp } = mail;
  const wrongAt = (index) => (Number(otp[index]) + 1) % 10;
  await page.keyboard.type(`${otp[0]}${wrongAt(1)}${otp.slice(2, 5)}${wrongAt(5)}`);
  await shows(ERROR, 'Attempts left: 4');
  await press('x');
  await shows(ERROR, 'Attempts left: 4');
  for (const index of [5, 1]) {
    await slots.nth(index).click({ force: true });
    await press(otp[index]);
    expect(await element.evaluate(({ state }) => [state.step, state.busy])).toEqual([
      'code',
      false,
    ]);
  }
  await press('Enter');
  await shows('[part=done]', ANN);
  expect(wrongGuesses()).toBe(1);
});

it('submits a code that is typed whole over a wrong one', async () => {
  const { page, mail, slots, shows } = await openSlots();
  await page.keyboard.type(otherThan(mail.otp));
  await shows(ERROR, 'not right');
  await slots.first().click({ force: true });
  await page.keyboard.type(mail.otp);
  await shows('[part=done]', ANN);
});

it('takes digits from an input method, and drops its letters', async () => {
  const { page, mail, seen, shows } = await openSlots();
  const devTools = await page.context().newCDPSession(page);
  const compose = async (text) => {
    await devTools.send('Input.imeSetComposition', {
      text,
      selectionStart: text.length,
      selectionEnd: text.length,
    });
    expect(await page.locator('[part=slots]').isVisible()).toBe(true);
    await devTools.send('Input.insertText', { text });
  };
  const fullWidth = mail.otp.replace(/\d/g, (digit) => '０１２３４５６７８９'[digit]);
  await compose(fullWidth.slice(0, 3));
  await compose('あ');
  expect(await seen()).toBe(`${mail.otp.slice(0, 3)}[]`);
  await compose(fullWidth.slice(3));
  await shows('[part=done]', ANN);
});

it("takes a password manager's code", async () => {
  const { page, mail, shows } = await openSlots();
  await page.keyboard.type('12');
  await page.locator('#code').evaluate((input, otp) => {
    input.value = otp;
    input.dispatchEvent(new Event('input', { bubbles: true }));
  }, mail.otp);
  await shows('[part=done]', ANN);
});

it('takes the code out of a whole pasted email that has a link', async () => {
  const { page, mail, press, shows, wrongGuesses } = await openSlots({
    link: { fragment: '' },
    fields: '<textarea aria-label="Email"></textarea>',
  });
  expect(mail.text).toContain(`.${mail.otp}`);
  await page.keyboard.type('12');
  await page.locator('textarea').fill(mail.text);
  await press('Control+a', 'Control+c');
  await page.locator('#code').focus();
  await press('Control+v');
  await shows('[part=done]', ANN);
  expect(wrongGuesses()).toBe(0);
});

it('does not call a code wrong that was corrected while the earlier one was checked', async () => {
  const { page, mail, press, shows, element } = await openSlots();
  const answer = gate();
  await page.route('**/verify', (route) => answer.opened.then(() => route.continue()));
  await page.keyboard.type(mail.otp.slice(0, 5) + ((Number(mail.otp[5]) + 1) % 10));
  await press('Backspace', mail.otp[5]);
  answer.open();
  await eventually(async () =>
    expect(await element.evaluate(({ state }) => state.attemptsRemaining)).toBe(4),
  );
  expect(await page.locator('#code-error').textContent()).toBe('');
  await press('Enter');
  await shows('[part=done]', ANN);
});

it('sends a new code at one press on a page that has stayed open for a day', async () => {
  const { page, host, shows } = await openSlots();
  host.clock.advance(86_400);
  await page.route('**/status', (route) => route.abort());
  await page.clock.fastForward(86_400_000);
  await page.getByRole('button', { name: 'Send a new code' }).click();
  const { otp } = await host.smtp.nextMail(ANN);
  await page.locator('#code').fill(otp);
  await shows('[part=done]', ANN);
});
