import { webcrypto } from 'node:crypto';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { AbortController as NativeAbortController } from 'abort-controller';
import { buildSync } from 'esbuild';
import { ANN, otherThan, outcome } from '../../test/support/api';
import { afterTest } from '../../test/support/disposal';
import { startHost } from '../../test/support/host';
import { eventually, gate } from '../../test/support/waiting';

const [bundle] = buildSync({
  entryPoints: [join(__dirname, 'index.ts')],
  bundle: true,
  globalName: 'client',
  target: 'es2022',
  write: false,
}).outputFiles;

/** Runs the client with React Native's globals and no others: no `crypto`, `document` or `location`. */
async function openApp(polyfills) {
  const host = await startHost({ delivery: { mode: 'inline' } });
  const app = { host, sleptMs: 0, network: {}, intervals: new Set() };
  const globals = {
    AbortController: NativeAbortController,
    console,
    setTimeout,
    clearTimeout,
    setInterval: (tick) => (app.intervals.add(tick), tick),
    clearInterval: (tick) => app.intervals.delete(tick),
    performance: { now: () => performance.now() - app.sleptMs },
    fetch(url, init) {
      const call = () => fetch(url, { ...init, signal: undefined });
      return app.network[url.split('/').at(-1)]?.(call) ?? call();
    },
    ...polyfills,
  };
  const client = runInNewContext(`var window = globalThis; ${bundle.text}; client`, globals);
  const items = new Map();
  const options = {
    baseUrl: `${host.origin}/email-verification`,
    storage: {
      getItem: async (key) => items.get(key) ?? null,
      setItem: async (key, value) => items.set(key, value),
      removeItem: async (key) => items.delete(key),
    },
  };
  const newFlow = (extra) => {
    const flow = new client.VerificationFlow({ ...options, ...extra });
    afterTest(flow.destroy);
    return flow;
  };
  return Object.assign(app, { newFlow, client: new client.EmailVerificationClient(options) });
}

it('verifies after a return to the address, a restart and a wrong code', async () => {
  const { host, newFlow } = await openApp();
  const first = newFlow();
  await first.start(ANN);
  await first.back();
  await first.start(ANN);
  expect(first.state).toMatchObject({ step: 'code', error: undefined });
  first.destroy();

  const otp = await host.smtp.nextCode(ANN);
  const flow = newFlow();
  await flow.restore();
  await flow.submit(otherThan(otp));
  expect(flow.state.error.errorCode).toBe('otp_incorrect');
  await flow.submit(otp);
  expect(outcome(await host.signUp(flow.state.proof))).toBe('201');
});

it('keeps its proof when the device wakes, though it has no key to ask for it again', async () => {
  const app = await openApp();
  const flow = app.newFlow();
  await flow.start(ANN);
  await flow.submit(await app.host.smtp.nextCode(ANN));
  const before = flow.state;
  app.sleptMs = 60_000;
  for (const tick of Array.from(app.intervals)) tick();
  await eventually(() => expect(flow.state).not.toBe(before));
  expect(flow.state).toMatchObject({ step: 'done', proof: before.proof });
});

it.each([
  ['without', {}, 'address', 'already_verified'],
  [
    'with',
    { crypto: { getRandomValues: (bytes) => webcrypto.getRandomValues(bytes) } },
    'done',
    undefined,
  ],
])('handles a lost response %s getRandomValues', async (_name, polyfills, step, errorCode) => {
  const { host, newFlow, network } = await openApp(polyfills);
  const flow = newFlow();
  await flow.start(ANN);
  network.verify = async (call) => {
    delete network.verify;
    await call();
    throw new TypeError('Network request failed');
  };
  await flow.submit(await host.smtp.nextCode(ANN));
  expect([flow.state.step, flow.state.error?.errorCode]).toEqual([step, errorCode]);
});

it('stops at its signal, and leaves no timer and no listener on it', async () => {
  const { newFlow, client, network, intervals } = await openApp();
  const controller = new NativeAbortController();
  const destroyed = newFlow({ signal: controller.signal });
  await destroyed.start(ANN);
  destroyed.destroy();
  const { state } = destroyed;
  const flow = newFlow({ signal: controller.signal });
  await flow.restore();
  expect(intervals.size).toBe(1);

  network.status = () => gate().opened;
  const call = client.status({ signal: controller.signal });
  controller.abort();
  await expect(call).rejects.toMatchObject({
    errorCode: 'network_error',
    cause: { message: 'The call was aborted.' },
  });
  expect(intervals.size).toBe(0);
  expect(destroyed.state).toBe(state);
});
