import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from './browser';
import { runInBackground } from './commands';
import { scratchFolder } from './databases';
import { afterTest } from './disposal';
import { freePort } from './servers';
import { eventually } from './waiting';

/** WebDriver's codes for keys that type no character. They go into the text of `type`. */
export const KEYS = {
  Backspace: '\uE003',
  Tab: '\uE004',
  Enter: '\uE007',
  End: '\uE010',
  Home: '\uE011',
  ArrowLeft: '\uE012',
  ArrowRight: '\uE014',
  Delete: '\uE017',
};

const START_TIMEOUT_MS = 60_000;

/** Starts an X server with no screen, and returns the name of its display. */
function startDisplay() {
  const args = ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1280x1024x24'];
  const output = runInBackground(findProgram('Xvfb', 'XVFB_PATH'), args, {});
  return eventually(() => {
    const number = /^(\d+)\n/m.exec(output())?.[1];
    if (!number) throw new Error(`Xvfb has not started:\n${output()}`);
    return `:${number}`;
  }, START_TIMEOUT_MS);
}

/** Starts the driver, and returns a function that sends it a WebDriver command. */
async function startDriver() {
  const env = {
    PATH: process.env.PATH,
    HOME: scratchFolder(),
    DISPLAY: await startDisplay(),
    // There is no GPU and no desktop session.
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    NO_AT_BRIDGE: '1',
  };
  const port = await freePort();
  const driver = findProgram('WebKitWebDriver', 'WEBKIT_DRIVER_PATH');
  const output = runInBackground(driver, ['--host=127.0.0.1', `--port=${port}`], { env });
  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(START_TIMEOUT_MS),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}\n${output()}`);
    return value;
  };
  await eventually(() => send('GET', '/status'), START_TIMEOUT_MS);
  return send;
}

// These two run in the page.
const FIND = `const find = (selector) => [document, document.querySelector('email-verification')?.shadowRoot]
  .flatMap((root) => [...(root?.querySelectorAll(selector) ?? [])])
  .filter((node) => node.getClientRects().length > 0);`;
const CENTRE = `const centre = (node) => {
  node.scrollIntoView({ block: 'nearest' });
  const { x, y, width, height } = node.getBoundingClientRect();
  return { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
};`;

/**
 * Opens `url` in WebKitGTK until the test ends. Playwright drives only its own build of WebKit, so this
 * speaks WebDriver. A selector matches what is visible in the page and in the element's shadow root.
 */
export async function openInWebKit(url) {
  const send = await startDriver();
  const { sessionId } = await send('POST', '/session', { capabilities: {} });
  afterTest(() => send('DELETE', `/session/${sessionId}`));
  const get = (path) => send('GET', `/session/${sessionId}${path}`);
  const post = (path, body) => send('POST', `/session/${sessionId}${path}`, body);
  const act = (source) => post('/actions', { actions: [source] });

  const browser = {
    goto: (address) => post('/url', { url: address }),
    /** The value of an expression, in which `find(selector)` gives the matching nodes. */
    evaluate: (expression) =>
      post('/execute/sync', { script: `${FIND}${CENTRE} return ${expression}`, args: [] }),
    becomes: (expression, expected) =>
      eventually(async () => expect(await browser.evaluate(expression)).toEqual(expected)),
    shows: (selector, text) =>
      browser.becomes(
        `find(${JSON.stringify(selector)})[0]?.innerText`,
        expect.stringContaining(text),
      ),
    /** Clicks with the mouse on the centre of a match, so whatever lies on top there gets the click. */
    async click(selector, index = 0) {
      const point = await eventually(() =>
        browser.evaluate(`centre(find(${JSON.stringify(selector)})[${index}])`),
      );
      await act({
        type: 'pointer',
        id: 'mouse',
        actions: [
          { type: 'pointerMove', ...point },
          { type: 'pointerDown', button: 0 },
          { type: 'pointerUp', button: 0 },
        ],
      });
    },
    /** Presses one key after another, wherever the focus is. */
    type: (text) =>
      act({
        type: 'key',
        id: 'keyboard',
        actions: Array.from(text).flatMap((value) => [
          { type: 'keyDown', value },
          { type: 'keyUp', value },
        ]),
      }),
    /** Goes to `address` in a new tab, and returns a function that goes back to the present one. */
    async newTab(address) {
      const first = await get('/window');
      const { handle } = await post('/window/new', { type: 'tab' });
      await post('/window', { handle });
      await browser.goto(address);
      return () => post('/window', { handle: first });
    },
    /** Saves a picture of the page when `SCREENSHOTS` names a folder. */
    async screenshot(name) {
      if (!process.env.SCREENSHOTS) return;
      const path = join(process.env.SCREENSHOTS, `${name}.png`);
      writeFileSync(path, await get('/screenshot'), 'base64');
    },
  };
  await browser.goto(url);
  return browser;
}
