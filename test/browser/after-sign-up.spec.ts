import { ANN, outcome } from '../support/api';
import { newPage } from '../support/browser';
import { personAt } from '../support/page';
import { startRecipes } from '../support/samples';

// The port is not known before the boot, so the test puts it into the link afterwards.
const APP_URL = 'http://127.0.0.1';

async function start() {
  const session = (request, _response, next) => {
    request.user = host.users.all.find(({ id }) => request.headers.cookie === `user=${id}`);
    next();
  };
  const configure = (app) => app.use(session);
  const host = await startRecipes(['Verify after sign-up'], {}, { env: { APP_URL }, configure });
  async function signUp(email) {
    const page = await newPage();
    await page.goto(`${host.origin}/dashboard`);
    await page.setContent(
      '<form method="post" action="/sign-up"><input name="email"><button>Sign up</button></form>',
    );
    await page.locator('input').fill(email);
    await page.locator('button').click();
    const mail = await host.smtp.nextMail(email.toLowerCase());
    await personAt(page).shows('[part=hint]', email.toLowerCase());
    return {
      page,
      otp: mail.otp,
      link: /http:\S+/.exec(mail.text)[0].replace(APP_URL, host.origin),
    };
  }
  return { host, signUp };
}

it("runs the manual's recipe from sign-up to the guarded page, past a scanner", async () => {
  const { host, signUp } = await start();
  const { page, otp, link } = await signUp('Ann@example.com');

  const scanner = await newPage();
  await scanner.goto(link);
  await scanner.getByText(otp).waitFor();
  expect((await page.request.get(`${host.origin}/dashboard`)).status()).toBe(403);

  await page.goto('about:blank');
  await page.goto(link);
  await page.getByText('Welcome').waitFor();
  await page.goto(link);
  await page.getByText('ann@example.com is verified').waitFor();
  expect([host.users.all[0].verified, host.smtp.mails.length]).toEqual([true, 1]);
});

it("escapes the address, and verifies only the account's own and current one", async () => {
  const { host, signUp } = await start();
  const { page, otp } = await signUp('a&amp@example.com');
  expect(outcome(await host.request(ANN, { cookie: 'user=user-0' }))).toBe('403 sign_in_first');

  host.users.all[0].email = 'changed@example.com';
  await page.locator('#code').fill(otp);
  await page.getByText('Forbidden').waitFor();
  expect(host.users.all[0].verified).toBeUndefined();
});
