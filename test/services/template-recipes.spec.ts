import { buildSync } from 'esbuild';
import { ANN } from '../support/api';
import { startHost } from '../support/host';
import { codeBlocks, codeUnder } from '../support/markdown';
import { runSample } from '../support/samples';

const BOB = 'bob@example.com';

// Bundled, so that swc also turns the import() of @react-email/render into a require that Jest can run.
function runReactSample() {
  const contents = codeBlocks('docs/recipes.md', 'tsx').find((code) =>
    code.includes('@react-email'),
  );
  const { outputFiles } = buildSync({
    stdin: { contents, loader: 'tsx', resolveDir: __dirname },
    jsx: 'automatic',
    bundle: true,
    external: ['react', 'react-dom', 'prettier'],
    platform: 'node',
    format: 'esm',
    write: false,
  });
  return runSample(outputFiles[0].text);
}

const RECIPES = {
  'React Email': runReactSample,
  Handlebars: () => runSample(codeUnder('docs/recipes.md', 'Handlebars')),
};

describe.each(Object.keys(RECIPES))('%s', (name) => {
  const start = (mail, options) =>
    startHost({
      purposes: ['sign-up', 'reset-password'],
      ...options,
      mail: { ...RECIPES[name]().options.mail, ...mail },
    });

  it('restyles one purpose, and leaves the built-in email to the others', async () => {
    const { service, smtp } = await start();
    const { token, reference } = await service.request({ email: ANN, purpose: 'sign-up' });
    const { subject, text, html, otp } = await smtp.nextMail(ANN);
    expect(subject).toBe(`Welcome to Acme (Reference: ${reference})`);
    expect(html).toContain(`<strong>${otp}</strong>`);
    expect(text).toContain('10 minutes');
    expect(text + html).not.toMatch(/undefined|href/);
    expect(await service.verify({ token, otp })).toMatchObject({ email: ANN });

    const reset = await service.request({ email: BOB, purpose: 'reset-password' });
    const builtIn = await smtp.nextMail(BOB);
    expect(builtIn.subject + builtIn.html).not.toContain('Welcome');
    expect(await service.verify({ ...reset, otp: builtIn.otp })).toMatchObject({ email: BOB });
  });

  it.each([
    [86_400, '24 hours'],
    [5400, '90 minutes'],
    [60, '60 seconds'],
  ])('words a lifetime of %i seconds as %s', async (otpTtlSeconds, words) => {
    const perPurpose = { 'sign-up': { otpTtlSeconds } };
    const { service, smtp } = await start({}, { perPurpose });
    await service.request({ email: ANN, purpose: 'sign-up' });
    const { text, html } = await smtp.nextMail(ANN);
    for (const part of [text, html]) expect(part).toContain(`It works for ${words}.`);
  });

  it("keeps a user's text as text, and has the link in both parts", async () => {
    const { service, smtp } = await start({ link: 'https://acme.example/verify' });
    const context = { name: '<img src=x> & {{otp}}' };
    await service.request({ email: ANN, purpose: 'sign-up', context });
    const { text, html, otp } = await smtp.nextMail(ANN);
    expect(html).toMatch(/&lt;img src(=|&#x3D;)x&gt; &amp; \{\{otp\}\}/);
    expect(html).not.toContain('<img');
    expect(html).toMatch(new RegExp(`href="https://acme.example/verify#[^"]*${otp}"`));
    expect(text).toMatch(new RegExp(`https://acme.example/verify#\\S*${otp}`));
  });
});
