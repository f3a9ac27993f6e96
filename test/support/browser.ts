import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterTest } from './disposal';

export function findProgram(name, variable) {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  const path = process.env[variable] ?? candidates.find((candidate) => existsSync(candidate));
  if (!path) throw new Error(`Install ${name}, or set ${variable}.`);
  return path;
}

// No name resolves, so the browser's own background calls stay on this machine too.
export const CHROMIUM_ARGS = [
  '--disable-quic',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

let launched;
afterAll(async () => (await launched)?.close());

/** A page with a profile of its own, as in another browser. `page.context().newPage()` opens another tab. */
export async function newPage(options) {
  launched ??= chromium.launch({
    executablePath: findProgram('chromium', 'CHROMIUM_PATH'),
    args: CHROMIUM_ARGS,
  });
  const context = await (
    await launched
  ).newContext({ viewport: { width: 1200, height: 900 }, ...options });
  afterTest(() => context.close());
  context.setDefaultTimeout(15_000);
  return context.newPage();
}

/** Saves a picture of the page when `SCREENSHOTS` names a folder. */
export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
  }
}

export const scrollsSideways = (page) =>
  page.evaluate('document.documentElement.scrollWidth > document.documentElement.clientWidth');
