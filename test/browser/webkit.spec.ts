import { ANN, otherThan } from '../support/api';
import { ERROR, startSite } from '../support/sign-up-page';
import { KEYS, openInWebKit } from '../support/webkit';

jest.setTimeout(150_000);

const SLOT = '[part~=slot]';
const DIGITS = `find('${SLOT}').map((slot) => slot.textContent).join('')`;
const HIGHLIGHTED = `find('${SLOT}').flatMap((slot, index) => (slot.part.contains('active-slot') ? [index] : []))`;

/** A form in WebKit whose code has been requested. */
async function awaitingCode(settings) {
  const site = await startSite(settings);
  const browser = await openInWebKit(site.url);
  await browser.click('#email');
  await browser.type(ANN + KEYS.Enter);
  await browser.shows('[part=hint]', ANN);
  await browser.becomes(HIGHLIGHTED, [0]);
  return {
    ...browser,
    site,
    otp: await site.host.smtp.nextCode(ANN),
    count: (wanted) => site.host.events.filter(({ type }) => type === wanted).length,
  };
}

it('signs up after a reload and a wrong code', async () => {
  const { site, otp, goto, click, type, shows, screenshot } = await awaitingCode();
  await goto(site.url);
  await click('#code');
  await type(otherThan(otp));
  await shows(ERROR, 'not right');
  await screenshot('webkit');
  await type(otp);
  await shows('[part=done]', ANN);
  await click('#create');
  await shows('body', `"email":"${ANN}"`);
  expect([site.signUps, site.host.smtp.mails.length]).toEqual([1, 1]);
});

describe('the slots', () => {
  const { ArrowLeft, ArrowRight, Backspace, Enter } = KEYS;

  it('replace and delete the digit that the arrow keys highlight, and ignore a letter', async () => {
    const { type, becomes, count } = await awaitingCode();
    const expectSlots = (digits, slot) => becomes(`[${DIGITS}, ${HIGHLIGHTED}]`, [digits, [slot]]);
    await type('13015' + ArrowLeft + ArrowLeft);
    await expectSlots('13015', 3);
    await type('x');
    await expectSlots('13015', 3);
    await type('0');
    await expectSlots('13005', 4);
    await type(ArrowLeft.repeat(4) + ArrowRight);
    await expectSlots('13005', 1);
    await type(Backspace);
    await becomes(DIGITS, '1005');
    expect(count('wrong_guess')).toBe(0);
  });

  it('take the first click after a wrong code, and two corrections cost no attempt', async () => {
    const { otp, click, type, shows, becomes, count } = await awaitingCode();
    const wrongSlots = [1, 3];
    const digits = Array.from(otp, (digit, slot) =>
      wrongSlots.includes(slot) ? (Number(digit) + 1) % 10 : digit,
    );
    await type(digits.join(''));
    await shows(ERROR, 'not right');
    await becomes(HIGHLIGHTED, [0, 1, 2, 3, 4, 5]);
    for (const slot of wrongSlots) {
      await click(SLOT, slot);
      await becomes(HIGHLIGHTED, [slot]);
      await type(otp[slot]);
      digits[slot] = otp[slot];
      await becomes(DIGITS, digits.join(''));
    }
    await type(Enter);
    await shows('[part=done]', ANN);
    expect(count('wrong_guess')).toBe(1);
  });
});

it('finishes in both tabs with the link, and only shows the code in another browser', async () => {
  const { site, otp, newTab, evaluate, click, shows, count } = await awaitingCode({
    link: { fragment: '' },
  });
  const [link] = /http\S+/.exec(site.host.smtp.mails[0].text);
  await (await openInWebKit(link)).shows('[part=link-code]', otp);
  expect(count('verified')).toBe(0);

  const backToFirstTab = await newTab(link);
  await shows('[part=done]', ANN);
  expect(await evaluate('location.href')).toBe(site.url);
  await backToFirstTab();
  await shows('[part=done]', ANN);
  await click('#create');
  await shows('body', `"email":"${ANN}"`);
  expect(count('verified')).toBe(1);
});
