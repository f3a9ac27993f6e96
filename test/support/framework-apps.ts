import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { compile } from 'svelte/compiler';
import { compileScript, parse } from 'vue/compiler-sfc';
import { ROOT } from './commands';
import { scratchFolder } from './databases';
import { readPage } from './markdown';
import { openForm } from './sign-up-page';

export const PACKAGE = 'nestjs-email-verification-browser';

const REACT = { 18: { react: 'react-18', 'react-dom': 'react-dom-18' }, 19: {} };

/** The first sample under a heading of the manual. */
export const sample = (heading, page = 'docs/frameworks.md') =>
  /^```\w+\n([^]*?)^```/m.exec(readPage(page).split(`# ${heading}\n`)[1])[1];

/** A folder that has the built package installed, and `packages`: each name with its folder in our node_modules. */
export function appFolder(packages = {}) {
  const folder = scratchFolder();
  const modules = join(folder, 'node_modules');
  mkdirSync(join(modules, '@types'), { recursive: true });
  for (const name of ['package.json', 'dist']) {
    cpSync(join(ROOT, 'browser', name), join(modules, PACKAGE, name), { recursive: true });
  }
  for (const [name, source] of Object.entries(packages)) {
    symlinkSync(join(ROOT, 'node_modules', source), join(modules, name));
  }
  return folder;
}

/** Bundles an app with the built package and the frameworks' development builds. */
export async function bundle(contents, { react = 19, ...options } = {}) {
  const { outputFiles } = await build({
    stdin: { contents, loader: 'tsx', resolveDir: appFolder() },
    absWorkingDir: ROOT,
    nodePaths: [join(ROOT, 'node_modules')],
    alias: REACT[react],
    tsconfigRaw: {
      compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false },
    },
    jsx: 'automatic',
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
    ...options,
  });
  return outputFiles[0].text;
}

/** Bundles an app, and opens it on a page that has `<app-sign-up>`. */
export async function openApp(contents, { react, ...settings } = {}) {
  return openForm({
    script: '/app.js',
    files: { '/app.js': await bundle(contents, { react }) },
    csp: false,
    body: '<app-sign-up></app-sign-up>',
    ...settings,
  });
}

export const inReact = (code, tag) => `${code}
  import { StrictMode } from 'react';
  import { createRoot } from 'react-dom/client';
  createRoot(document.querySelector('app-sign-up')).render(<StrictMode>${tag}</StrictMode>);`;

export function inVue(component, props = {}) {
  const compilerOptions = { isCustomElement: (tag) => tag === 'email-verification' };
  const { descriptor } = parse(component, { templateParseOptions: compilerOptions });
  const { content } = compileScript(descriptor, {
    id: 'app',
    inlineTemplate: true,
    genDefaultAs: 'App',
    templateOptions: { compilerOptions },
  });
  return `${content}
    import { createApp } from 'vue';
    createApp(App, ${JSON.stringify(props)}).mount('app-sign-up');`;
}

export const inSvelte = (component, props = {}) => `${compile(component, { name: 'App' }).js.code}
  import { mount } from 'svelte';
  mount(App, { target: document.querySelector('app-sign-up'), props: ${JSON.stringify(props)} });`;
