import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../support/commands';
import { appFolder, PACKAGE, sample } from '../support/framework-apps';

jest.setTimeout(150_000);

/** Runs a type checker in an app of `files`, and returns what it printed. */
function check([tool, ...args], packages, files) {
  const cwd = appFolder(packages);
  const tsconfig = {
    compilerOptions: {
      strict: true,
      noEmit: true,
      jsx: 'react-jsx',
      module: 'preserve',
      moduleResolution: 'bundler',
      target: 'es2022',
      skipDefaultLibCheck: true,
      skipLibCheck: Object.keys(packages).length > 0,
    },
    vueCompilerOptions: { strictTemplates: true },
    include: Object.keys(files),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify(tsconfig));
  return run(join(ROOT, 'node_modules/.bin', tool), args, { cwd }).catch(({ message }) => message);
}

it.each([
  [19, '@types/react'],
  [18, 'types-react-18'],
])('types the sample, the component and the tag in React %i', async (_version, types) => {
  const uses = `import { createRef } from 'react';
    import type { EmailVerificationElement } from '${PACKAGE}/element';
    import { EmailVerification, useEmailVerification, type EmailVerificationProps } from '${PACKAGE}/react';
    const flow: EmailVerification = useEmailVerification({ baseUrl: '/' });
    const props: EmailVerificationProps = { baseUrl: '/', email: flow.email, autoSend: false, autoFocus: true };
    <EmailVerification {...props} ref={createRef<EmailVerificationElement>()} onVerified={({ detail }) => detail.source} onStateChange={({ detail }) => detail.step} />;
    // @ts-expect-error
    <EmailVerification autoSend="yes" />;
    <email-verification readOnly auto-send autofocus onverified={({ detail }) => detail.source} onstatechange={({ detail }) => detail.step} ref={(tag) => void tag?.clear()} />;
    // @ts-expect-error
    <email-verification headers="text" />;`;
  const files = { 'sample.tsx': sample('React'), 'uses.tsx': uses };
  expect(await check(['tsc'], { '@types/react': types }, files)).toBe('');
});

it("types the sample and the tag under vue-tsc's strictTemplates", async () => {
  const uses = `<script setup lang="ts">
    import '${PACKAGE}/element';
    </script>
    <template>
      <email-verification class="wide" base-url="/" :auto-send="false" :readonly="false" autofocus
        @verified="({ detail }) => detail.source" @statechange="({ detail }) => detail.step" />
      <!-- @vue-expect-error -->
      <email-verification auto-send="yes" />
      <!-- @vue-expect-error -->
      <email-verification porpoise="sign-up" />
    </template>`;
  const files = { 'Sample.vue': sample('Vue'), 'Uses.vue': uses };
  expect(await check(['vue-tsc'], { vue: 'vue' }, files)).toBe('');
});

it('types the sample and the tag under svelte-check', async () => {
  const withTag = (attributes) => `<script lang="ts">import '${PACKAGE}/element';</script>
    <!-- svelte-ignore a11y_autofocus -->
    <email-verification ${attributes}></email-verification>`;
  const files = {
    'Sample.svelte': sample('Svelte'),
    'Uses.svelte':
      withTag(`class="wide" base-url="/" auto-send={false} readonly={false} autofocus={false}
      onverified={({ detail }) => detail.source} onstatechange={({ detail }) => detail.step}`),
    'Wrong.svelte': withTag('headers="text"'),
  };
  const command = ['svelte-check', '--tsconfig', 'tsconfig.json', '--output', 'machine'];
  const output = await check(command, { svelte: 'svelte' }, files);
  expect(output.match(/(ERROR|WARNING) ".*/g)).toEqual([
    expect.stringMatching(/^ERROR "Wrong.svelte".*'string' is not assignable/),
  ]);
});

it('types the events in an app with no framework', async () => {
  const code = `import '${PACKAGE}/element';
    document.addEventListener('verified', ({ detail }) => detail.source);
    document.addEventListener('statechange', ({ detail }) => detail.step);`;
  expect(await check(['tsc'], {}, { 'app.ts': code })).toBe('');
});
