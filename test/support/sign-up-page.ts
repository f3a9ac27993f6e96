import { join } from 'node:path';
import { BadRequestException, Body, Controller, Post } from '@nestjs/common';
import { RequireVerifiedEmail, VerifiedEmail } from '../../src';
import { ANN } from './api';
import { newPage } from './browser';
import { ROOT } from './commands';
import { afterTest } from './disposal';
import { startHost } from './host';
import { personAt } from './page';

export const DIST = join(ROOT, 'browser/dist');
export const ERROR = '[part=error]:not(:empty)';

const STRICT_CSP =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src data:; require-trusted-types-for 'script'";
const CSS =
  ':root { color-scheme: light dark; background: Canvas; font-family: sans-serif } body { margin: 16px }';

@Controller()
class SignUpController {
  @Post('sign-up')
  @RequireVerifiedEmail('sign-up')
  signUp(@VerifiedEmail() { email }, @Body() body) {
    if (body.password === 'short') throw new BadRequestException('The password is too short.');
    return { email, fields: Object.keys(body) };
  }
}

/**
 * An app with a sign-up form at /form, under a strict CSP. The page is made from `site` at each request,
 * so a test may change that. `site.files` are served as they are.
 */
export async function startSite({ options, providers, ...changes } = {}) {
  const site = {
    lang: 'en',
    form: '',
    attributes: '',
    script: '/element.js',
    css: CSS,
    files: {},
    signUps: 0,
    ...changes,
  };
  const html =
    () => `<!doctype html><html lang="${site.lang}"><meta charset="utf-8"><title>Sign up</title>
    <meta name="viewport" content="width=device-width"><link rel="icon" href="data:,"><link rel="stylesheet" href="/page.css">
    <script type="module" src="${site.script}"></script>
    <main><h1>Sign up</h1>${
      site.body ??
      `<form method="post" action="/sign-up" ${site.form}>
        <email-verification purpose="sign-up" ${site.attributes}></email-verification>
        ${site.fields ?? ''}<p><button id="create">Create account</button></p>
      </form>`
    }</main>`;
  const configure = (app) => {
    app.use((request, response, next) => {
      const file = { '/page.css': site.css, ...site.files }[request.path];
      if (file !== undefined) return response.type(request.path.split('.').at(-1)).send(file);
      if (request.path === '/sign-up') {
        site.signUps++;
        return void Promise.resolve(site.beforeSignUp).then(next);
      }
      if (request.path !== '/form') return next();
      response
        .set(site.csp === false ? {} : { 'Content-Security-Policy': STRICT_CSP })
        .send(html());
    });
    app.useStaticAssets(DIST);
  };
  const host = await startHost(
    {
      purposes: ['sign-up'],
      mail: site.link && { link: () => site.url + site.link.fragment },
      ...options,
    },
    { configure, controllers: [SignUpController], providers },
  );
  return Object.assign(site, { host, url: `${host.origin}/form` });
}

/** Opens `url` in a tab. An uncaught error or a CSP violation there fails the test. */
export async function visit(page, { host, url: formUrl }, url = formUrl) {
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()),
  );
  afterTest(() => expect(faults).toEqual([]));
  await page.goto(url);
  const person = personAt(page);
  return {
    page,
    element: page.locator('email-verification'),
    ...person,
    /** Asks for a code, and returns it. */
    async enter(email = ANN) {
      await page.locator('#email').fill('');
      await person.type('email', email);
      await person.shows('[part=hint]', email);
      return host.smtp.nextCode(email);
    },
    async verify(email = ANN) {
      await page.locator('#email').fill(email);
      await page.keyboard.press('Enter');
      await person.type('code', await host.smtp.nextCode(email));
      await person.shows('[part=done]', email);
    },
    async wait(seconds) {
      host.clock.advance(seconds);
      await page.clock.fastForward(seconds * 1000);
    },
  };
}

/** Starts a site and opens its form on a phone. */
export async function openForm({
  colorScheme,
  viewport = { width: 320, height: 480 },
  ...settings
} = {}) {
  const site = await startSite(settings);
  const page = await newPage({ viewport, colorScheme });
  await page.clock.install();
  return {
    site,
    host: site.host,
    ...(await visit(page, site)),
    newTab: async (url) => visit(await page.context().newPage(), site, url),
  };
}
